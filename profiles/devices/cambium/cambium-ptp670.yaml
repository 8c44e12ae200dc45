description: Cambium PTP 670 radios
checked: "Recording: readings. MIB only: alarms and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.17713.11
  answers: 1.3.6.1.4.1.17713.11

objects:
  ptp670: 1.3.6.1.4.1.17713.11
  productName: { oid: ptp670.8.3, fixed: true }
  licenseUnitSerialNumber: { oid: ptp670.8.13, fixed: true }
  capacityVariantMismatchLinked: ptp670.8.36
  capacityVariantMismatch: ptp670.8.45.1.2
  installStatusLinked: { oid: ptp670.9.3, labels: &installStatusLinked { 0: ok, 1: wrongPeer } }
  installArmState: { oid: ptp670.9.4, labels: { 0: disarmed, 1: armed } }
  installStatus: { oid: ptp670.9.24.1.2, labels: *installStatusLinked }
  linkLossLinked: ptp670.12.1
  receivePowerLinked: ptp670.12.2
  vectorErrorLinked: ptp670.12.3
  transmitPowerLinked: ptp670.12.4
  signalStrengthRatioLinked: ptp670.12.9
  rawReceivePowerLinked: ptp670.12.12
  tempPcb: ptp670.12.20
  unitOutOfCalibration:
    { oid: ptp670.13.1, labels: { 0: calibrated, 1: partialCalibration, 2: invalidCalibration,
      3: bandwidthvariantunsupportedPAsShutdown, 4: outOfCalibrationPAsShutdown } }
  incompatibleRegulatoryBandsLinked: ptp670.13.4
  noWirelessChannelAvailable: { oid: ptp670.13.5, labels: { 0: ok, 1: noWirelessChannelAvailable } }
  wirelessLinkDisabledWarning:
    { oid: ptp670.13.6, labels: { 0: ok, 1: disabledBySNMPifAdminStatus } }
  sFPError:
    { oid: ptp670.13.8, labels: { 0: ok, 1: installedSFPNotLicensed,
      2: fiberLinkNotEstablishedButLOSNotDetected, 3: fiberLinkNotEstablishedAndLOSDetected,
      4: installedSFPNotSupported, 5: sFPInitializationFailed } }
  mainPSUPortConfigurationMismatch:
    { oid: ptp670.13.9, labels: { 0: noError, 1: mismatchDetected } }
  incompatibleMasterAndSlaveLinked: ptp670.13.10
  tDDSynchronizationAlarm:
    { oid: ptp670.13.13, labels: { 0: ok, 1: synchronizationLost, 2: referenceSignalLost } }
  maxLinkRangeExceededLinked: ptp670.13.20
  incompatibleMasterAndSlave: ptp670.13.27.1.2
  maxLinkRangeExceeded: ptp670.13.27.1.5
  wirelessLinkStatusAlarm: { oid: ptp670.13.27.1.7, labels: { 0: up, 1: down } }
  incompatibleRegulatoryBands: ptp670.13.27.1.8
  softwareVersion: { oid: ptp670.19.1, fixed: true }
  receiveDataRateLinked: ptp670.20.1
  transmitDataRateLinked: ptp670.20.2
  wirelessLinkStatusLinked:
    { oid: ptp670.20.5, labels: { 0: up, 1: registering, 2: searching, 3: acquiring, 4: radarCAC,
      5: initialising } }
  mainPSUPortConfigurationMismatchTrap: ptp670.99.0.5
  installStatusTrap: ptp670.99.0.9
  installArmStateTrap: ptp670.99.0.10
  unitOutOfCalibrationTrap: ptp670.99.0.11
  incompatibleRegulatoryBandsTrap: ptp670.99.0.14
  noWirelessChannelAvailableTrap: ptp670.99.0.15
  wirelessLinkDisabledWarningTrap: ptp670.99.0.16
  sFPErrorTrap: ptp670.99.0.18
  incompatibleMasterAndSlaveTrap: ptp670.99.0.20
  tDDSynchronizationAlarmTrap: ptp670.99.0.22
  capacityVariantMismatchTrap: ptp670.99.0.37
  maxLinkRangeExceededTrap: ptp670.99.0.38
  wirelessLinkStatusAlarmTrap: ptp670.99.0.45

messages:
  - trap: wirelessLinkStatusAlarmTrap
    where: { wirelessLinkStatusAlarm: up }
    sets: { wirelessLinkStatusLinked.0: up }

  - trap: wirelessLinkStatusAlarmTrap
    sets: { wirelessLinkStatusLinked.0: searching }

  - trap: incompatibleRegulatoryBandsTrap
    sets: { incompatibleRegulatoryBandsLinked.0: $incompatibleRegulatoryBands }

  - trap: incompatibleMasterAndSlaveTrap
    sets: { incompatibleMasterAndSlaveLinked.0: $incompatibleMasterAndSlave }

  - trap: maxLinkRangeExceededTrap
    sets: { maxLinkRangeExceededLinked.0: $maxLinkRangeExceeded }

  - trap: capacityVariantMismatchTrap
    sets: { capacityVariantMismatchLinked.0: $capacityVariantMismatch }

  - trap: installStatusTrap
    sets: { installStatusLinked.0: $installStatus }

  - trap: [unitOutOfCalibrationTrap, noWirelessChannelAvailableTrap,
           wirelessLinkDisabledWarningTrap, sFPErrorTrap, tDDSynchronizationAlarmTrap,
           installArmStateTrap, mainPSUPortConfigurationMismatchTrap]
    sets: varbinds

  # A master with several slaves has a row for each. The first is also the link of the objects below.
  - walk: wirelessLinkStatusAlarm
    resource: link/$index
    label: Link $index
    list: whole
    unless: { index: 1 }
    once: { wirelessLinkStatusAlarm: up }
    raise:
      - { state: $wirelessLinkStatusAlarm, fault: down, code: los, text: The wireless link is down,
          operatorClears: true }

  - walk: wirelessLinkStatusAlarm
    list: whole
    where: { index: 1 }
    raise:
      - { state: $wirelessLinkStatusAlarm, fault: down, code: los, text: The wireless link is down,
          qualifier: wirelessLinkStatusLinked }

  - get: [productName.0, softwareVersion.0, wirelessLinkStatusLinked.0, unitOutOfCalibration.0,
          noWirelessChannelAvailable.0, wirelessLinkDisabledWarning.0, installArmState.0,
          installStatusLinked.0, incompatibleRegulatoryBandsLinked.0,
          incompatibleMasterAndSlaveLinked.0, maxLinkRangeExceededLinked.0,
          capacityVariantMismatchLinked.0, mainPSUPortConfigurationMismatch.0, sFPError.0,
          tDDSynchronizationAlarm.0, receivePowerLinked.0, rawReceivePowerLinked.0,
          transmitPowerLinked.0, vectorErrorLinked.0, signalStrengthRatioLinked.0, linkLossLinked.0,
          receiveDataRateLinked.0, transmitDataRateLinked.0, tempPcb.0, licenseUnitSerialNumber.0]
    list: whole
    identity: { manufacturer: Cambium Networks, model: $productName, firmware: $softwareVersion,
        serial: $licenseUnitSerialNumber }
    raise:
      - { state: $wirelessLinkStatusLinked, good: up, code: los, text: The wireless link is down }
      - { state: $unitOutOfCalibration, good: [calibrated, partialCalibration], code: radio,
          text: The unit is out of calibration }
      - { state: $noWirelessChannelAvailable, good: ok, code: radio,
          text: No wireless channel is free of radar }
      - { state: $wirelessLinkDisabledWarning, good: ok, code: maintenance, severity: major,
          text: The wireless link is disabled }
      - { state: $installArmState, fault: armed, code: maintenance,
          text: The unit is in alignment mode }
      - { state: $installStatusLinked, good: ok, code: configuration, severity: major,
          text: The far end is not the expected unit }
      - { state: $incompatibleRegulatoryBandsLinked, good: 0, code: configuration,
          text: The two ends have different regulatory bands }
      - { state: $incompatibleMasterAndSlaveLinked, good: 0, code: configuration,
          text: The two ends are incompatible }
      - { state: $maxLinkRangeExceededLinked, good: 0, code: configuration,
          text: The link is longer than its maximum range }
      - { state: $capacityVariantMismatchLinked, good: 0, code: configuration,
          text: The two ends have different capacities }
      - { state: $mainPSUPortConfigurationMismatch, good: noError, code: configuration,
          text: The Ethernet port's speed or duplex does not match }
      - { state: $sFPError, good: ok, code: equipment, severity: minor,
          text: The SFP module has a fault }
      - { state: $tDDSynchronizationAlarm, good: ok, code: synchronisation }
    reading:
      - { name: Receive level, like: rx-level, value: $receivePowerLinked, scale: 0.1 }
      - { name: Receive level, like: rx-level, value: $rawReceivePowerLinked, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $transmitPowerLinked, scale: 0.1 }
      - { name: Vector error, like: quality, value: $vectorErrorLinked, scale: 0.1 }
      - { name: Signal strength ratio, like: quality, value: $signalStrengthRatioLinked,
          scale: 0.1 }
      - { name: Link loss, like: quality, value: $linkLossLinked, scale: 0.1 }
      - { name: Receive capacity, like: rate, value: $receiveDataRateLinked, scale: 0.001 }
      - { name: Transmit capacity, like: rate, value: $transmitDataRateLinked, scale: 0.001 }
      - { name: Temperature, like: celsius, value: $tempPcb }

examples:
  - input: |
      wirelessLinkStatusLinked.0=searching
      wirelessLinkStatusAlarmTrap wirelessLinkStatusAlarm.1=up
    expect:
      - { kind: raise, type: los, severity: critical, text: The wireless link is down }
      - { kind: clear, type: los }
