about: Supplies, fans and modules have OEM sensor types
source: thomas-krenn/check_ipmi_sensor_v3 30
steps:
  - alarms: [major power-supply PSU2, major fan FAN1 SYS, major memory DIMM-1A]
    sensors: { PSU1: ok, FAN2 SYS: ok, DIMM-1B: ok, PSU Config: ok }
  # "Not manageable" clears nothing.
  - replies: [04 2d 81 -> 00 00 c0 40 80]
    alarms: [major power-supply PSU2, major fan FAN1 SYS, major memory DIMM-1A]
  - replies: [04 2d 81 -> 00 00 c0 02 80, 04 2d 82 -> 00 00 c0 01 80, 04 2d 85 -> 00 00 c0 01 80]
    alarms: [major memory DIMM-1A, major part-missing DIMM-1B]
