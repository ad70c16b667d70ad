package main

func Example() {
	main()
	// Output:
	// added 6 nodes
	//   ann may read budget: true (read 7 nodes and edges, of at most 64)
	//   bob may read budget: false (read 7 nodes and edges, of at most 64)
	// added 40000 nodes
	//   ann may read budget: true (read 7 nodes and edges, of at most 64)
	//   bob may read budget: false (read 7 nodes and edges, of at most 64)
	// listing a team is refused: true
	// a 21st team breaks a constraint: true
}
