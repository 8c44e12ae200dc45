# Dell PowerEdge. The facts are from FreeIPMI's and ipmitool's tables, and an R730's own records.
name: dell
manufacturers: [674]
sensors:
  - match: { type: 0xc0 }
    kind: system-event
    states:
      0: { name: full-performance, text: Full performance, severity: none }
      1: { name: slowed, text: Slowed down, severity: warning }
      2: { name: slowed-by-heat, text: Slowed down against overheating, severity: warning }
      3: { name: slowed-by-cooling, text: Slowed down for want of cooling, severity: warning }
      4: { name: slowed-by-supply, text: Slowed down by a change of power capacity, severity: warning }
      5: { name: slowed-by-cap, text: Slowed down by the power cap, severity: warning }
      6: { name: halted-by-power, text: Halted as it needs more than the power capacity, severity: critical }
      7: { name: slowed-by-power, text: Slowed down as it needs more than the power capacity, severity: warning }
  - match: { type: 0x15, reading: 0x70 }
    kind: module-or-board
    states:
      0: { name: absent, text: Absent, severity: none, absent: true }
      1: { name: standby, text: Standing by, severity: none }
      2: { name: ipmi-ready, text: Ready for IPMI, severity: none }
      3: { name: ready, text: Ready, severity: none }
      4: { name: offline, text: Offline, severity: warning }
      5: { name: failed, text: Failed, severity: major }
      6: { name: active, text: Active, severity: none }
      7: { name: booting, text: Booting, severity: none }
      8: { name: write-protected, text: Write-protected, severity: warning }
  - match: { reading: 0x7e }
    every: { name: diagnostic-data, text: Diagnostic data for the record before, severity: none }
  - match: { type: 0xc1, label: ^MSR }
    every: { name: diagnostic-data, text: Diagnostic data for the record before, severity: none }
  - match: { type: 0xc1 }
    kind: add-in-card
    states:
      0: { name: link-tuned, text: Link tuning is good, severity: none }
      1: { name: no-virtual-mac, text: Cannot set the virtual MAC address, event: warning }
      2: { name: no-link-tuning, text: The option ROM has no link tuning or flexible address, event: warning }
      3: { name: no-tuning-data, text: Cannot get the link tuning or flexible address data, event: warning }
  - match: { type: 0xc2 }
    kind: critical-interrupt
    states:
      0: { name: pcie-non-fatal, text: Non-fatal PCIe error, event: warning }
      2: { name: link-degraded, text: A link between processors is degraded, event: warning }
    every: { name: non-fatal-error, text: Non-fatal error, event: warning }
  - match: { type: 0xc3 }
    kind: critical-interrupt
    states:
      0: { name: io-good, text: Input and output are good, severity: none }
    every: { name: fatal-io-error, text: Fatal I/O error, severity: critical }
  - match: { type: 0xc4 }
    kind: version-change
    states:
      0: { name: upgraded, text: Upgrade succeeded, severity: none }
      1: { name: upgrade-failed, text: Upgrade failed, event: major }
modules:
  # The upper half of data 2 says how many slots each processor has, and the lower which eight
  # slots data 3 stands for, with a bit for each.
  - bitmap: { 8: 4, 9: 6, 10: 8, 11: 9, 12: 12, 13: 24, 14: 3 }
