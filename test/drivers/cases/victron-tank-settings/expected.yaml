# The expected results are model-labelled.
source: victronenergy/dbus_modbustcp, attributes.csv
profile: victron
after:
  5: { alarms: {} }
  7: { alarms: { p/tank/20 tank-low: major } }
