# The expected results are model-labelled.
source: One condition in both directions of a port
profile: tl1
after:
  4: { alarms: { FAC-3 LOS: major, FAC-3 LOS transmit: minor } }
  5: { alarms: { FAC-3 LOS: major } }
