"""CREATE: which solutions of the clusters form P-hat."""

from ..parts import part, state
from ..protocols import Hook, Members, Search, Setup


@part
class Create(Hook):
    """The base of CREATE hooks, which collect a generation's new solutions. Define `create`."""

    def observe(self, cluster: Members, search: Search) -> None:
        """Called after each iteration."""

    def create(self, clusters: list[Members], created: Members, search: Search) -> None:
        """Point each entry of `created`, which has one for each place in each cluster, at a member."""
        raise NotImplementedError


@part
class FinalSolutions(Create):
    """The clusters as their loops left them."""

    def create(self, clusters: list[Members], created: Members, search: Search) -> None:
        _collect(clusters, created)


@part
class Heads(Create):
    """The first solution of each cluster, then the second of each, and so on."""

    def create(self, clusters: list[Members], created: Members, search: Search) -> None:
        for index in range(len(created)):
            created[index] = clusters[index % len(clusters)][index // len(clusters)]


@part
class BestVisited(Create):
    """For each place in each cluster, the first best solution that its loop moved to."""

    bookmark: int = state(0)

    def prepare(self, setup: Setup) -> None:
        self.bookmark = setup.bookmark()

    def observe(self, cluster: Members, search: Search) -> None:
        if search.rejections == 0:
            for member in cluster:
                if member.cost < member.marked_cost(self.bookmark) - search.tolerance:
                    member.mark(self.bookmark)

    def create(self, clusters: list[Members], created: Members, search: Search) -> None:
        _collect(clusters, created)
        for member in created:
            member.restore(self.bookmark)


def _collect(clusters: list[Members], created: Members) -> None:
    for index in range(len(clusters)):
        cluster = clusters[index]
        for place in range(len(cluster)):
            created[index * len(cluster) + place] = cluster[place]
