# A source with no profile gets this one if its device is not recognised.
description: "Any SNMP device: links, sensors, alarms and UPS by the standard MIBs"
checked: Net-SNMP's agent
extends: [link-state, entity-sensors, alarm-mib, ups]

examples:
  - input: linkDown ifIndex.3=3
    expect: { kind: raise, type: link-down, resource: interface/3 }
