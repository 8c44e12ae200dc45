about: Signals whose names say that asserted is good, on a BMC that always says that the power is off
source: Invented, after the forms of names in published sensor lists
steps:
  - alarms: []
    sensors: { AC_OK_PSU1: ok, PWRGD_P3V3: ok, POWER_ON: ok, PSU2_OK_N: unknown }
  # The other supply's output shows that the server runs. The input's sensor asserts nothing at all.
  - replies: [04 2d 07 -> 00 00 c0 01 80, 04 2d 01 -> 00 00 c0 00 80]
    alarms: [major power-supply PSU2_DC_OK, major power-supply AC_OK_PSU1]
  # Now it is truly off, which explains no heat and no lost input.
  - replies: [04 2d 02 -> 00 00 c0 01 80, 04 2d 05 -> 00 00 c0 01 80, 04 2d 06 -> 00 00 c0 01 80]
    sensors: { AC_OK_PSU1: major, TEMP_OK: major }
    notes: { PWRGD_P3V3: switched off, PSU1_DC_OK: switched off }
