about: The log says that it has no room, with four records
source: openbmc/openbmc 3518
steps:
  - replies: [0a 40 -> 00 51 0400 0000 00000060 ffffffff 0a]
    restart: true
    alarms: []
  - replies: [0a 40 -> 00 51 c800 0000 00000060 ffffffff 0a]
    alarms: []
  # openbmc/openbmc 3726: any error is logged as a hardware failure.
  - replies: [0a 40 -> 00 51 c900 0000 01000060 ffffffff 0a]
    log: [02 00000000 2000 04 12 01 6f 02 ff ff]
    alarms: []
