# The expected results are model-labelled.
source: osmo-bsc answers "unknown" for a station on an E1 line
profile: osmo-bsc
after:
  3: { alarms: {}, readings: { bts.300/oml: null unknown } }
  4: { alarms: { bts.300 abis-link: critical } }
  5: { alarms: {} }
