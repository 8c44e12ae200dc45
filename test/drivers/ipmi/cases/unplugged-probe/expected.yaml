about: A probe that is not fitted reads 0 against limits of 0, 0 and 0
source: netdata/netdata 3052
steps:
  - alarms: [critical fan FAN1]
    notes: { TR1 Temperature: nothing seems to be fitted }
  # A probe that has given a temperature is believed when it freezes.
  - replies: [04 2d 01 -> 00 00 c0 07]
    alarms: [critical fan FAN1, critical temperature CPU1 Temperature]
