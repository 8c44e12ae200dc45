# Fujitsu iRMC. The facts are from FreeIPMI's tables.
name: fujitsu
manufacturers: [10368]
sensors:
  - match: { type: 0xe8 }
    kind: power-supply
    states:
      0: { name: absent, text: Not present, severity: none, absent: true }
      1: { name: present, text: Good }
      2: { name: failure, text: Failed }
      3: { name: input-lost, text: Its input has failed }
      4: { name: output-failure, text: Its output has failed, severity: major }
      5: { name: overtemperature, text: Critical temperature, severity: major }
      6: { name: unmanageable, text: Not manageable }
      7: { name: predictive-failure, text: Its fan is about to fail }
      8: { name: fan-failure, text: Its fan has failed, severity: major }
      9: { name: inactive, text: Saving power }
  - match: { type: 0xe9 }
    kind: power-supply
    states:
      0: { name: fully-redundant, text: Redundant }
  - match: { type: 0xe6 }
    kind: fan
    states:
      0: { name: running, text: Running, severity: none }
      1: { name: failed, text: Failed, severity: major }
      2: { name: predictive-failure, text: About to fail, severity: warning }
      3: { name: redundant-failed, text: "Failed, with another to take over", severity: major }
      4: { name: unmanageable, text: Not manageable }
      5: { name: absent, text: Not installed, severity: none, absent: true }
      7: { name: starting, text: Starting, severity: none }
  - match: { type: 0xde }
    kind: memory
    states:
      0: { name: absent, text: Empty slot, severity: none, absent: true }
      1: { name: present, text: Good }
      3: { name: errors, text: It has errors, severity: minor }
      4: { name: failed, text: Failed, severity: major }
      5: { name: predictive-failure, text: About to fail, severity: warning }
  - match: { type: 0xdf }
    kind: memory
    states:
      0: { name: in-use, text: In use, severity: none }
      1: { name: disabled, text: Disabled }
      2: { name: spare, text: Spare }
      3: { name: mirrored, text: Mirrored, severity: none }
      4: { name: raid, text: In a memory RAID, severity: none }
      5: { name: unusable, text: Not usable, severity: major }
  - match: { type: 0xe1 }
    kind: memory
    states:
      0: { name: foreign-module, text: A module is not Fujitsu's, event: warning }
      1: { name: replaced, text: A module was replaced, severity: none }
      2: { name: fatal-error, text: Fatal memory error, severity: critical }
      3: { name: recoverable-error, text: Recoverable memory error, event: warning }
      4: { name: correctable-ecc, text: Recoverable ECC error }
      5: { name: recoverable-crc, text: Recoverable CRC error, event: warning }
      6: { name: fatal-crc, text: Fatal CRC error, severity: critical }
      7: { name: recoverable-heat, text: Recoverable overheating, event: warning }
      8: { name: overtemperature, text: Fatal overheating }
      9: { name: logging-limit, text: Too many correctable errors }
      10: { name: parity, text: Uncorrectable parity error }
      13: { name: removed, text: Memory was removed, event: warning }
    every: { name: rearranged, text: Modules were moved or put back, severity: none }
  - match: { type: 0xdd }
    kind: power-unit
    states:
      0: { name: within-limit, text: Consumption is within its limit, severity: none }
      1: { name: above-warning, text: Consumption is above the warning level, severity: warning }
      2: { name: above-critical, text: Consumption is above the critical level, severity: major }
      3: { name: unlimited, text: Consumption is not limited, severity: none }
  - match: { type: 0xc0 }
    kind: management-subsystem
    states:
      0: { name: i2c-error, text: I2C bus error, event: warning }
      1: { name: i2c-good, text: The I2C bus is good, severity: none }
      2: { name: i2c-disabled, text: The I2C bus is disabled, severity: none }
      3: { name: i2c-failed, text: The I2C bus has failed, severity: minor }
  - match: { type: 0xe3 }
    kind: module-or-board
    states:
      0: { name: tpm-error, text: TPM error, severity: major }
      2: { name: no-processor, text: No usable processor, severity: critical }
  - match: { type: 0xe4 }
    kind: system-firmware
    states:
      0: { name: bad-configuration, text: Bad configuration data, event: warning }
      1: { name: resource-conflict, text: Resource conflict, event: warning }
      2: { name: no-interrupt, text: An interrupt is not configured, event: warning }
      3: { name: no-device-node, text: Cannot allocate a device node, event: warning }
      4: { name: rom-not-started, text: An expansion ROM was not started, event: warning }
  - match: { type: 0xec }
    kind: version-change
    states:
      0: { name: flashing, text: Firmware is being written, severity: none }
      1: { name: flash-restart, text: Restarting after firmware was written, severity: none }
      2: { name: bios-flashed, text: The BIOS was written, severity: none }
      3: { name: bios-flash-failed, text: Writing the BIOS failed, event: major }
      4: { name: bmc-flashed, text: The BMC's firmware was written, severity: none }
      5: { name: bmc-flash-failed, text: Writing the BMC's firmware failed, event: major }
  - match: { type: 0xef }
    kind: chassis
    states:
      0: { name: board-exchanged, text: The system board was exchanged, severity: none }
      1: { name: backup-error, text: Cannot read or write the configuration's backup, event: warning }
      2: { name: restored, text: The configuration was restored, severity: none }
      3: { name: restore-failed, text: Restoring the configuration failed, event: warning }
      4: { name: backed-up, text: The configuration was backed up, severity: none }
      5: { name: backup-failed, text: Backing up the configuration failed, event: warning }
      6: { name: backup-off, text: Backup is switched off, severity: none }
      7: { name: no-backup, text: Backup is not available, severity: none }
      15: { name: defaults-loaded, text: Default settings were loaded, event: warning }
