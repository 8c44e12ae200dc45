about: The same, from a maker with no profile
source: openbmc/openbmc 3518
steps:
  - replies: [0a 40 -> 00 51 0400 0000 00000060 ffffffff 0a]
    restart: true
    alarms: []
  - replies: [0a 40 -> 00 51 c800 0000 00000060 ffffffff 0a]
    alarms: []
  - restart: true
    alarms: []
  - replies: [0a 40 -> 00 51 c800 0000 00000060 ffffffff 8a]
    alarms: [major sel-full Event log]
