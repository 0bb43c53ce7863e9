label: BTC3
description: consecutive hourly log returns of BTC on Bitstamp, 2021-01-01 to 2021-01-31 (CryptoDataDownload)
file: Bitstamp_BTCUSD_1h.csv
in_crypto_dir: true
x: close
time: [unix, date]  # the first that the file has
log_returns: true
lag: 1
start: '2021-01-01'
end: '2021-01-31'
