# The expected results are model-labelled.
source: GenComm's page 154, as Victron's dbus-modbus-client decodes it
profile: deepsea-gencomm
after:
  1:
    alarms:
      source generator oil-pressure: "critical: Oil pressure low: shut down"
      source generator fail-to-start: critical
      source fuel fuel-low: "minor: Fuel low: warning"
      source generator alarm-71: major
  2: { alarms: { source generator oil-pressure: indeterminate } }
  4:
    alarms: { source generator oil-pressure: indeterminate, source generator-not-automatic: major }
    readings: { mode: null unknown }
  6: { alarms: {}, readings: { mode: auto ok } }
