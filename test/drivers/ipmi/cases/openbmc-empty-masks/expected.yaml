about: OpenBMC's static SDRs leave every mask zero
source: ibm-openbmc/dev 3625
steps:
  - alarms: [major memory dimm4, major power-supply powersupply1]
    sensors: { dimm0: ok, dimm4: major, powersupply0: ok, powersupply1: major }
