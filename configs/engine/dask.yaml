_target_: experiments.runner.cluster.DaskEngine
description: Dask distributed
address: null  # of a running scheduler; by default a cluster is started on loopback
