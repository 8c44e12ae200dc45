about: An empty slot reads 218 degrees
source: chu11/freeipmi-mirror 42, with a threshold added
steps:
  - alarms: []
    notes: { DIMM 17 Temp: not possible }
