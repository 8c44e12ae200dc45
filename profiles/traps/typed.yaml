# The two numbers are fixed in the device profile that defines the alarm type.
description: One notification for each alarm type, as "trapline mib" prints them
traps:
  - match: { kind: [raised, changed, cleared, event, operatorState] }
    enterprise: "{root}.2.{typeProfile}"
    number: "{typeNumber}"
