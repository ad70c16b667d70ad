package data

import (
	"math/rand/v2"
	"strconv"

	"github.com/gstore-db/gstore/schema"
)

// Permissions is a graph of accounts in nested teams, which may read nested folders of documents.
//
//	(:Account)-[:MEMBER_OF]->(:Team)-[:MEMBER_OF]->(:Team)-[:CAN_READ]->(:Folder)<-[:INSIDE]-(:Folder)<-[:INSIDE]-(:Doc)
//
// Teams and folders are five levels deep at every size, so the higher ones are hubs. Every team may read
// two folders of the lowest level, and every fourth team at the top the folder that holds the first document.
type Permissions struct {
	Accounts, Docs int64
	teams, folders hierarchy
	seed           uint64
}

// hierarchy has the number of the first member of each level, from the top down, and then the number of all.
type hierarchy [6]int64

func newHierarchy(lowest int64) (h hierarchy) {
	const top, fanOut = 8, 8
	sizes := [5]int64{top, 4: max(top, lowest)}
	for level := 3; level > 0; level-- {
		sizes[level] = max(top, sizes[level+1]/fanOut)
	}
	for level, size := range sizes {
		h[level+1] = h[level] + size
	}
	return h
}

func (h *hierarchy) size() int64 { return h[5] }

// spread returns the member of a level that the nth of something below it belongs to.
func (h *hierarchy) spread(level int, n int64) int64 { return h[level] + n%(h[level+1]-h[level]) }

// NewPermissions returns a graph of about so many edges.
func NewPermissions(edges int64, seed uint64) *Permissions {
	return &Permissions{Accounts: edges / 5, Docs: edges / 2, teams: newHierarchy(edges / 50), folders: newHierarchy(edges / 30), seed: seed}
}

// FirstDoc returns the id that the first document has in the tables.
func (p *Permissions) FirstDoc() int64 { return p.Accounts + p.teams.size() + p.folders.size() }

func key(prefix string, n int64) string { return prefix + strconv.FormatInt(n, 10) }

// Graph returns the nodes and the edges.
func (p *Permissions) Graph() Graph { return Graph{Nodes: p.nodes, Edges: p.edges} }

func (p *Permissions) nodes(yield func(schema.NodeRecord) bool) {
	for _, group := range []struct {
		label string
		count int64
	}{{"Account", p.Accounts}, {"Team", p.teams.size()}, {"Folder", p.folders.size()}, {"Doc", p.Docs}} {
		labels := []string{group.label}
		for n := range group.count {
			if !yield(schema.NodeRecord{Key: key(group.label, n), Labels: labels}) {
				return
			}
		}
	}
}

func (p *Permissions) edges(yield func(schema.EdgeRecord) bool) {
	random, more := rand.New(rand.NewPCG(p.seed, 0)), true
	emit := func(from string, source int64, edgeType, to string, target int64) {
		more = more && yield(schema.EdgeRecord{Source: key(from, source), Type: edgeType, Target: key(to, target)})
	}
	// Two members of the lowest level that differ.
	emitTwo := func(from string, source int64, edgeType, to string, h *hierarchy) {
		n := random.Int64N(h.size())
		emit(from, source, edgeType, to, h.spread(4, n))
		emit(from, source, edgeType, to, h.spread(4, n+1+random.Int64N(6)))
	}
	nest := func(label, edgeType string, h *hierarchy) {
		for level := 1; level < 5; level++ {
			for n := h[level]; more && n < h[level+1]; n++ {
				emit(label, n, edgeType, label, h.spread(level-1, n-h[level]))
			}
		}
	}
	for n := int64(0); more && n < p.Accounts; n++ {
		emitTwo("Account", n, "MEMBER_OF", "Team", &p.teams)
	}
	nest("Team", "MEMBER_OF", &p.teams)
	for n := int64(0); more && n < p.teams.size(); n++ {
		if emitTwo("Team", n, "CAN_READ", "Folder", &p.folders); n < p.teams[1] && n%4 == 0 {
			emit("Team", n, "CAN_READ", "Folder", 0)
		}
	}
	nest("Folder", "INSIDE", &p.folders)
	for n := int64(0); more && n < p.Docs; n++ {
		emit("Doc", n, "INSIDE", "Folder", p.folders.spread(4, n))
	}
}
