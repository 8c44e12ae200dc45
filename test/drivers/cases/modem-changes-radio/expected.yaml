# The expected results are model-labelled.
source: 3GPP TS 27.007
profile: at-modem
after:
  3: { alarms: { source signal rsrp: minor }, readings: { rsrp: null unknown } }
  4: { alarms: {} }
  5: { alarms: {}, readings: { rsrp: -81 ok } }
  10: { alarms: { source signal rsrp: minor, source signal rssi: major } }
  12: { alarms: {} }
