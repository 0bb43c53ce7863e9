label: BTC
description: consecutive hourly log returns of BTC on Bitstamp, 2018-05-16 to 2021-10-27 (CryptoDataDownload)
file: Bitstamp_BTCUSD_1h.csv
in_crypto_dir: true
x: close
time: [unix, date]  # the first that the file has
log_returns: true
lag: 1
start: '2018-05-16'
end: '2021-10-27'
