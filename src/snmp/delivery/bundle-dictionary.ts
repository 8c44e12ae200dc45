/**
 * Words that a bundle need not spell out. Both ends must have the same bytes, so this never changes:
 * other words take another bit of a receipt's features. The commonest come last, where they cost least.
 */
export const BUNDLE_DICTIONARY = Buffer.from(
  [
    '"original":{"trapOid":"1.3.6.1.4.1.32473.1.","varbinds":[{"oid":"1.3.6.1.4.1.","type":"octets","value":"',
    '"type":"integer","value":"count":"clearedBy":{"user":"operatorClears":true,"rootCause":',
    '"operatorState":"ack","operator":{"user":"","system":"","time":"20Z","text":"',
    'source-unreachable manager-unreachable unavailable-time es-threshold Withdrawn by shelf ',
    'configurationOrCustomizationError softwareError storageCapacityProblem corruptData memoryMismatch ',
    'processorProblem intrusionDetection enclosureDoorOpen humidityUnacceptable lowFuel engineFailure ',
    'generatorFailure commercialPowerFailure batteryDischarging batteryFailure lowBatteryThreshold ',
    'rectifierFailure fuseFailure transmitterFailure receiverFailure excessiveBER degradedSignal ',
    'lossOfFrame lossOfSignal coolingFanFailure powerSupplyFailure powerProblem highTemperature ',
    'temperatureUnacceptable equipmentMalfunction communicationsSubsystemFailure thresholdCrossed ',
    'Check the cable and the connector. Replace the unit; inspect the antenna, battery, rectifier, ',
    'generator, door, mains, memory, disk, processor, chassis, port, link, radio, server, plant, switch ',
    ' has failed is lost is open is down is low is high is back to normal Loss of signal on the receive ',
    'level input output current voltage Volts RPM dBm degrees C Power Supply power-supply Fan Temp ',
    'temperature above the upper below the lower non-critical threshold of ',
    '"raw":"0000","specificProblem":"","sensor":"","repairAdvice":"',
    '{"threshold":{"observed":,"threshold":,"direction":"down","direction":"up","unit":"',
    '"processingErrorAlarm","qualityOfServiceAlarm","environmentalAlarm","communicationsAlarm",',
    '"equipmentAlarm","other","other",""],["',
  ].join(''),
);
