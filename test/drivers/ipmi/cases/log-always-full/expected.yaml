about: The log says that it has no room, with four records
source: openbmc/openbmc 3518
steps:
  - replies: [0a 40 -> 00 51 0400 0000 00000060 ffffffff 0a]
    restart: true
    alarms: []
  - replies: [0a 40 -> 00 51 c800 0000 00000060 ffffffff 0a]
    alarms: []
