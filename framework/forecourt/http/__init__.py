"""HTTP: requests, responses, results, middleware, areas and routing."""
