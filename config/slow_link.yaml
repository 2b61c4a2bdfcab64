# Parameters for a link with a round trip of seconds, and outages of minutes. team.yaml lists the others.

/**/odometry:
  ros__parameters:
    retry_period: 5.0     # s; longer than the round trip, or batches are sent twice
    backlog: 500000       # about 150 MB when full

/**/electric_sense:
  ros__parameters:
    retry_period: 5.0
    backlog: 500000

/**/solver:
  ros__parameters:
    window: 300.0         # s; longer than an outage, so that what was kept still narrows the live sets
