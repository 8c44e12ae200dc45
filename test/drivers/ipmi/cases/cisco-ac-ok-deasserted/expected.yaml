about: PSU2_AC_OK is deasserted
source: thomas-krenn/check_ipmi_sensor_v3 22
steps:
  - alarms: [major power-supply PSU2_AC_OK]
    sensors: { PSU1_AC_OK: ok }
  - replies: [04 2d 05 -> 00 00 c0 02 80]
    alarms: []
