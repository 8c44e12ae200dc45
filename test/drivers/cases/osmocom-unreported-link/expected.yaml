# The expected results are model-labelled.
source: osmo-bsc answers "unknown" for a station on an E1 line, and locks a station whose link it loses
profile: osmo-bsc
after:
  # Never seen in service, so a lock and a lost link look alike.
  6: { alarms: { bts.300 out-of-service service: warning }, readings: { bts.300/oml: null unknown } }
  7: { alarms: {} }
  # Locked by an operator: no link has failed meanwhile.
  10: { alarms: {} }
  12: { alarms: { bts.300 abis-link: critical } }
  13: { alarms: {} }
  15: { alarms: { bts.300 abis-link: critical } }
