name: dell
manufacturers: [674]
