seed: 0
workers: null  # every CPU that this process may use
output_dir: null  # under results/
dry_run: false
add: null  # more measures, beside the study's own
crypto_dir: null  # the folder of the Bitstamp price files
early_stop: 0.001  # bound on the chance that stopping changes a test's decision; 0 for none
shared_null: true  # rank statistics of samples without ties share a simulated null law

hydra:
  help:
    app_name: lancor
    template: |-
      Usage: lancor ${hydra.job.config_name} [key=value ...] [--multirun] [--cfg job] [--config-dir DIR]
             lancor run DIR/config.yaml [key=value ...]

      `lancor list` names the studies, distributions and measures; `--hydra-help` explains the flags.

      == Groups (group=option) ==

      $APP_CONFIG_GROUPS
      == Keys (key=value) ==

      $CONFIG
