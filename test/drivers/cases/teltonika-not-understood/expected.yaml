# The expected results are model-labelled.
source: Words and parameters that the profile does not know
profile: teltonika
after:
  5:
    alarms: { 11 connection: major }
    readings: { 11/connection: Error unknown, 11/simstate: not inserted unknown, 11/analog: 12.6 ok }
    rejected: [3, 4]
