Creator "a test"
graph [
  # A rectangle and one diagonal.
  label "ring"
  node [ id 0 label "R&#237;o" graphics [ x 0 y 0 ] ]
  node [ id 1 label "Mill" graphics [ x 3.0 y 0 ] ]
  node [ id 2 label "Port" graphics [ x 3 y 4 ] ]
  node [ id 3 label "Yard" graphics [ x 0 y 4E0 ] ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 existing 1 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 0 ]
  edge [ source 0 target 2 ]
]
