currency: EUR
per-metre: 2
mooring: 15
