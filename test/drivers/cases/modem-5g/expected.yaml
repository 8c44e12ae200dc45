# The expected results are model-labelled.
source: 3GPP TS 27.007
profile: at-modem
after:
  2: { alarms: { source signal rsrp: minor } }
  5: { alarms: {}, readings: { rsrp: -82 ok, rsrq: -11 ok } }
  7: { alarms: { source signal rsrp: major }, readings: { rsrp: -127 critical } }
