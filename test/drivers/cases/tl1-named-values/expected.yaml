# The expected results are model-labelled.
source: OpenNMS's tests of autonomous messages
profile: tl1
after:
  4: { alarms: { 1-4 FAIL: critical } }
  8: { alarms: {} }
  16: { alarms: { 1-5 LOS far-end: "major: Far end, no signal", ENV-2 MISC: minor } }
  24: { alarms: { ENV-2 MISC: minor }, events: [1-5 WKSWPR warning] }
