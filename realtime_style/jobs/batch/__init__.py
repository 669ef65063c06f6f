"""Many renders from one job file, in this process or on a Dask cluster.

The job file is expanded into jobs. Those whose outputs are not up to date become tasks.
A task writes only into the run's scratch folder. The process that started the run moves each
finished output to its name, so a worker that dies, or outlasts the run, can damage nothing.
"""
