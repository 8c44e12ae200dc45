about: Thresholds left at 00h or FFh beside real ones, and empty headers that must not hide a dead fan
source: Invented, after netdata/netdata 3052
steps:
  - alarms: [critical fan FAN2, major temperature Hot, warning temperature Margin, major current PS2 Current]
    sensors: { FAN3: unknown, Probe: unknown, Cool: ok, 12V: ok }
