about: A board of a maker with no profile loses one of its two management buses
source: PICMG's states
steps:
  - alarms: []
    sensors: { IPMB Physical: ok, Board Hot Swap: ok }
  - replies: [04 2d 01 -> 00 00 c0 02 80]
    alarms: [minor management-controller IPMB Physical]
