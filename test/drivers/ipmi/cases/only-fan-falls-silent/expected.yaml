about: A server's only fan stops answering, while its other sensors go on
source: Invented, after thomas-krenn/check_ipmi_sensor_v3 13
steps:
  - restart: true
    replies:
      - 00 01 -> 00 01 00 00 00
      - 04 2d 41 -> 00 3c c0 c0
      - 04 2d 30 -> 00 bc c0 c0
      - 04 2d 01 -> 00 16 c0 c0
    alarms: []
  - replies: [04 2d 41 -> 00 00 e0 c0]
    wait: 10s
    alarms: [major part-missing FAN1]
