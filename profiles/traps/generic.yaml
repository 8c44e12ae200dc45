# What a profile does not cover goes out in the generic form, and this one covers nothing.
description: The notifications of TRAPLINE-MIB
traps: []
