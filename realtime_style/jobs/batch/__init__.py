"""Many renders from one job file, in this process or on a Dask cluster.

The job file is expanded into jobs. Those whose outputs are not up to date are divided into tasks,
and an executor runs them. A task writes only into the run's scratch folder. The process that
started the run moves each finished output to its name, so a worker that dies, or that goes on
after the run has stopped, can damage nothing.
"""
