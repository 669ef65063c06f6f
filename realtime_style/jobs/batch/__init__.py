"""Many renders from one job file, in this process or on a Dask cluster.

    jobfile -> plan -> run -> crew (local or cluster) -> studio
                        |
                        +-> store (outputs and their records) -> sheet

A studio writes only into the run's scratch folder. The process that started the run moves each
finished output to its name, so a worker that dies, or lives on after a stop, can damage nothing.
"""
