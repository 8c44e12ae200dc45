# The expected results are model-labelled.
source: EPEVER's register list
profile: epever-tracer
after:
  1:
    alarms:
      source battery: "major: Battery voltage low"
      source charger battery-resistance: major
      source charger load-short: major
      source charger panel-voltage: major
  2: { alarms: {} }
  4: { alarms: { source charger output-dead: major, source charger overheated: major } }
