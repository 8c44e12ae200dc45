# The expected results are model-labelled.
source: Sparkplug 3.0, on the property Quality
profile: sparkplug
after:
  1: { alarms: { site/plant Mains: major }, readings: { site/plant/Volts: 53.5 ok } }
  2: &doubt { alarms: { site/plant Mains: major }, readings: { site/plant/Volts: null unknown } }
  3: *doubt
  4: { alarms: {}, readings: { site/plant/Volts: 52 ok } }
