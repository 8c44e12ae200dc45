# AdvancedTCA and MicroTCA. Any maker may build these, so they are known by the shelf manager's
# maker, or by what the sensor watches. The facts are from ipmitool's and Wireshark's tables.
name: picmg
manufacturers: [12634, 15000, 16394]
sensors:
  - match:
      - { type: 0xf0 }
      - { type: 0xf0, manufacturers: any, entities: &slots [0xa0, 0xc0, 0xc1, 0xc2, 0xf0, 0xf1, 0xf2, 0xf3] }
      - { type: 0xf0, manufacturers: any, label: hot.?swap }
    kind: fru-state
    states:
      0: { name: not-installed, text: "M0: not installed", absent: true }
      1: { name: inactive, text: "M1: inactive" }
      2: { name: activation-requested, text: "M2: activation requested" }
      3: { name: activating, text: "M3: activating" }
      4: { name: active, text: "M4: active" }
      5: { name: deactivation-requested, text: "M5: deactivation requested" }
      6: { name: deactivating, text: "M6: deactivating" }
      7: { name: communication-lost, text: "M7: communication lost" }
  - match:
      - { type: 0xf1 }
      - { type: 0xf1, manufacturers: any, entities: *slots }
      - { type: 0xf1, manufacturers: any, label: ipmb }
    kind: management-subsystem
    states:
      0: { name: both-buses-down, text: IPMB-A and IPMB-B are disabled, severity: major }
      1: { name: bus-b-down, text: IPMB-B is disabled, severity: minor }
      2: { name: bus-a-down, text: IPMB-A is disabled, severity: minor }
      3: { name: both-buses-up, text: IPMB-A and IPMB-B are enabled, severity: none }
  - match:
      - { type: 0xf2 }
      - { type: 0xf2, manufacturers: any, entities: *slots }
      - { type: 0xf2, manufacturers: any, label: hot.?swap }
    kind: module-or-board
    states:
      0: { name: handle-closed, text: The handle is closed, severity: none }
      1: { name: handle-open, text: The handle is open, severity: warning }
      2: { name: quiesced, text: Quiesced, severity: none }
      3: { name: power-failure, text: Its power has failed, severity: major }
      4: { name: power-shut-down, text: Its power was shut down, severity: warning }
