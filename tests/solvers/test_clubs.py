import paramcc_lab as pcc


def test_a_sparse_network_is_certified(real_data):
    graph = real_data("bio_ce_lc").data
    deletion, splitting = (
        pcc.solve(kind(graph), seed=0) for kind in (pcc.ClubDeletion, pcc.ClubSplitting)
    )
    assert deletion.ratio < 1.25 and splitting.cost < deletion.cost
