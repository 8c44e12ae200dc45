about: The server has no sensor for its power, but DCMI gives it
source: influxdata/telegraf 1566
steps:
  - replies: [2c 02 dc010000 -> 00 dc 6d00 2600 f200 6600 00000060 e8030000 40]
    restart: true
    values: { DCMI Power: 109 Watts }
  # openbmc/openbmc 3257: a true reading that is said to be deactivated.
  - replies: [2c 02 dc010000 -> 00 dc 3f01 3f01 3f01 3f01 00000000 00000000 00]
    values: { DCMI Power: 319 Watts }
  # prometheus-community/ipmi_exporter 160: supplies that cannot measure.
  - replies: [2c 02 dc010000 -> 00 dc 0000 0000 0000 0000 00000000 00000000 00]
    sensors: { DCMI Power: unknown }
