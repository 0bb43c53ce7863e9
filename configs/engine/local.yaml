_target_: experiments.runner.local.LocalEngine
description: worker processes on this machine
