"""Finding s-clubs: the heuristics of Abu-Khzam, Isenmann and Thoumi, and annealing."""
