# HP and HPE ProLiant. The facts are from FreeIPMI and ipmiutil. A memory module's errors are in
# iLO's own log, which Redfish reads and IPMI does not.
name: hpe
manufacturers: [11, 47196]
sensors:
  - match: { type: 0xc0, reading: 0x70 }
    kind: chassis
    states:
      0: { name: light-on, text: "On", severity: none }
      1: { name: light-off, text: "Off", severity: none }
      2: { name: light-blinking, text: Blinking, severity: none }
  - match: { type: 0xc0, reading: 0x71 }
    kind: chassis
    states:
      0: { name: health-green, text: Green, severity: none }
      1: { name: health-amber, text: "Amber: the server is degraded", severity: warning }
      2: { name: health-red, text: "Red: the server has a critical fault", severity: critical }
