# The expected results are model-labelled.
source: Sparkplug 3.0, on templates
profile: sparkplug
after:
  1:
    alarms: { site/plant Door: major }
    readings:
      site/plant/Rectifier1/Amps: 21.5 ok
      site/plant/Rectifier1/Trim: -3 ok
      site/plant/Fault Code: 17 unknown
    rejected: [1]
  2: { alarms: { site/plant Fan Rectifier1: major }, rejected: [1] }
