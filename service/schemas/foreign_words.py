"""What people call things when they come from elsewhere: plain English, SciPy, lap, OR-Tools, NetworkX, OpenReview.

For each level of an instance, a hint is listed with the words that lead to it. A hint is a field, or a sentence with
fields in braces. Both are in worker-task words, where `worker_max` and the like tell the two sides' ranges apart.
"""

from typing import Literal

Level = Literal["instance", "worker", "task", "edge", "quota", "interval"]

_NOT_STABLE = (
    "This service finds the plan with the best total, and does no stable matching. The nearest is {preferences} with"
    " {rank_costs}; add the other side's ranks to {costs} to count both."
)
_NOT_GROUPS = (
    "This service makes pairs, and does not form larger groups from one pool. The nearest is to list the groups as"
    " {tasks}, each with a {task_min} and a {task_max}."
)
_TIMES_ARE_GIVEN = "This service does not choose times or an order. The nearest is one task for each choice of {times}."
_SOFT_QUOTA = "For a rule that may be broken at a price, use {quotas} with a {penalty}."
_SKILLS = "Give each worker its {tags}, and each task the tags that it {requires}."
_NOTES = "There is no field for notes. Keep them on your side, under the {id}."

_OF_INSTANCES = {
    "workers": "reviewers agents students people persons employees staff nurses doctors drivers couriers vehicles"
    " machines resources applicants candidates volunteers members users tutors tas mentors referees teachers"
    " instructors lecturers faculty professors suppliers sources depots warehouses factories tracks trackers bidders"
    " rows row_labels left top_nodes worker_ids worker_names",
    "tasks": "papers projects jobs items shifts orders submissions positions roles topics duties chores courses classes"
    " subjects modules tutorials workshops rooms schools hospitals customers shops sinks destinations targets"
    " detections objects columns cols column_labels right bottom_nodes task_ids task_names",
    "nodes": "players vertices participants pool roommates room_mates entrants people persons students members users",
    "costs": "cost matrix cost_matrix costs_matrix weights weight weight_matrix distances distance distance_matrix"
    " dist prices unit_costs data",
    "edges": "pairs links arcs graph edge_list allowed allowed_pairs compatible connections candidates_pairs"
    " start_nodes end_nodes tails heads",
    "forbidden": "conflicts conflicts_of_interest coi conflicts_invitation banned bans blocked blacklist blocklist"
    " exclude excluded exclusions disallowed forbid forbidden_pairs incompatible vetoes avoid",
    "pinned": "pins pin fixed locked forced preassigned pre_assigned required_pairs fixed_assignments must_assign",
    "previous": "current existing baseline last_plan old_plan previous_plan previous_assignments current_assignments",
    "change_penalty": "change_cost switching_cost move_cost reassignment_cost stability_penalty",
    "max_pair_cost": "max_distance max_dist max_cost distance_threshold cost_threshold gate gating cutoff radius"
    " max_radius distance_upper_bound",
    "time_limit": "timeout time_out deadline max_time max_seconds max_time_in_seconds time_limit_seconds",
    "max_gap": "gap mip_gap mip_rel_gap relative_gap relative_gap_limit rel_gap",
    "seed": "random_seed random_state rng random randomize randomise shuffle tie_break tie_breaking lottery",
    "algorithm": "method solver algo",
    "maximize": "maximise maximum max_weight",
    "size": "k num_assignments n_assignments num_pairs max_assignments cardinality",
    "quotas": "limits caps teams team_max departments side_constraints",
    "together": "couples linked bundles same_worker keep_together",
    "default_cost": "missing_cost unranked_cost fill_value default_score default_weight",
    "rank_costs": "rank_weights rank_penalties choice_costs preference_weights preference_costs rank_maximal",
    "pair_max": "max_per_pair edge_capacity arc_capacity allow_repeats repeats multigraph",
    "bottleneck": "minimax minmax min_max maximin maxmin worst_case",
    "Put them in {costs}, with {maximize} set to true.": "scores score score_matrix scores_specification affinity"
    " affinities affinity_scores aggregate_score similarity similarities utility utilities profit profits benefits"
    " rewards values ratings bids iou ious",
    "For a limit on costs use {max_pair_cost}, and for a least score {min_pair_cost}.": "threshold thresh limit",
    "Pairs that score less are ruled out by {min_pair_cost}.": "min_score min_similarity min_iou iou_threshold"
    " score_threshold min_affinity min_weight allow_zero_score_assignments",
    'For what lap means by it, set {size} to "any" and give every worker that number as its {priority}. Just to forbid'
    " dearer pairs, use {max_pair_cost}.": "cost_limit",
    'To let an assignment be left out at a price, set {size} to "any" and make that price a'
    " {priority}.": "unassigned_cost"
    " unassigned_penalty unmatched_cost non_assignment_cost cost_of_non_assignment cost_unmatched drop_penalty",
    "To minimise is the default, so leave it out.": "minimize minimise",
    "Costs are minimised, unless {maximize} is true.": "objective sense direction goal",
    "As many pairs as possible is the default. For the best total with any number, set {size} to"
    ' "any".': "maxcardinality maximum_cardinality",
    "The matrix need not be square, and no padding is needed, so leave it out.": "extend_cost pad padding square",
    "The answer always has the total and the pairs by id, so leave it out.": "return_cost perm_type",
    "A matrix goes in {costs}, where null forbids a pair and 0 is a cost. A sparse one goes in {edges}.": "biadjacency"
    " biadjacency_matrix adjacency adjacency_matrix csgraph mask",
    "The lists say what kind of instance it is, so leave it out.": "directed bipartite kind type num_workers num_tasks",
    "To have everyone paired, give each of the {nodes} a {min} of 1.": "perfect",
    "To have every task done, put a {task_min} in {task_defaults}.": "perfect full complete assign_all",
    "For equal numbers of assignments use {even}, and for the best worst total use {fair}.": "balance balanced"
    " load_balance load_balancing fairness equal equalize spread evenly",
    'That is {fair}, set to "workers".': "makespan",
    "It is a {worker_max} on each worker, or in {worker_defaults}.": "max_papers maximums max_courses max_tasks"
    " max_per_worker max_load supplies custom_max_papers",
    "It is a {worker_min} on each worker, or in {worker_defaults}.": "min_papers minimums min_courses min_tasks"
    " min_load",
    "It is a {task_min} and a {task_max} on each task, or in {task_defaults}.": "user_demand demands demand num_reviews"
    " num_reviewers reviews_per_paper reviewers_per_paper custom_user_demand",
    "It is a {worker_max} on each worker or a {task_max} on each task. For a pair, it is {pair_max}.": "capacity"
    " capacities",
    "Give each task its {hours}, and each worker its {max_hours}.": "task_sizes sizes durations total_size_max",
    "Rules are in {forbidden}, {pinned} and {quotas}, and on the members themselves.": "constraints rules",
    "Rules are in {forbidden} and {pinned}.": "constraints rules",
    "List each worker's choices, best first, as its {preferences}.": "rankings ranks choices prefs wishes",
    "For the next best plans, ask /v1/explain.": "alternates alternatives num_solutions top_k k_best",
    "To draw from a lottery with given chances, use /v1/decompose.": "probability_limits randomized_probability_limits",
    "There is no field for a title or notes, so leave it out.": "name title description comment comments notes"
    " metadata",
    "Say when each worker is not, in its {unavailable}; or list the pairs in {forbidden}.": "availability available",
    "That is {time_limit}, in seconds.": "time_limit_ms timeout_ms",
    _SKILLS: "skills qualifications requirements",
    _SOFT_QUOTA: "soft_constraints budget",
    _NOT_STABLE: "stable stability stable_matching gale_shapley deferred_acceptance",
    "This service finds the pairs with the best total, and does no stable matching. The nearest is to make the sum of"
    " both ranks the cost in {edges}.": "stable stability stable_matching stable_roommates",
    _NOT_GROUPS: "group_size team_size groups num_groups triples",
    'This service makes pairs, and no larger groups. The nearest is a worker-task instance whose "tasks" are'
    ' the groups, each with a "min" and a "max".': "group_size team_size groups num_groups triples",
    _TIMES_ARE_GIVEN: "precedence precedences dependencies horizon routes",
}

_OF_MEMBERS = {
    "id": "name key label code title identifier email uid",
    "priority": "reward bonus prize profit value importance urgency",
    "tags": "tag labels group groups category categories type kind team department role roles",
    "use_cost": "fixed_cost setup_cost opening_cost activation_cost hiring_cost",
    "min_if_used": "min_if_open min_size min_group_size min_enrollment min_enrolment lower_quota",
    "load_costs": "marginal_costs overtime_cost overtime overload_penalty",
    "A cost belongs to a pair, in {costs} or {edges}. For each of one member's assignments use {load_costs}.": "cost"
    " costs price",
    _NOTES: "description comment comments note notes metadata",
}

_OF_WORKERS = {
    "worker_max": "capacity cap limit maximum max max_load load max_courses max_tasks max_papers max_jobs max_shifts"
    " max_assignments max_sections max_students max_projects max_reviews custom_max_papers supply upper"
    " upper_bound quota",
    "worker_min": "minimum min min_load min_courses min_tasks min_papers min_jobs min_shifts min_assignments"
    " min_sections min_reviews lower lower_bound required mandatory",
    "cost_factor": "seniority weight multiplier factor importance",
    "can_do": "can_do can_teach allowed eligible qualified qualified_for tasks courses options",
    "preferences": "prefs choices ranking rankings ranks wishes wishlist bids preferred",
    "max_hours": "max_hours max_credits hours credits total_size_max max_time max_minutes max_units budget",
    "min_hours": "min_hours min_credits min_time min_minutes min_units",
    "unavailable": "busy blocked away absent absences vacation holidays leave days_off time_off unavailability",
    "min_rest": "rest rest_time break min_break min_gap buffer travel_time turnaround",
    "seats": "size party_size family_size group_size team_size headcount",
    "List them as its {tags}, and give each task the tags that it {requires}.": "skills skill qualifications"
    " certifications expertise languages",
    "Say when it is not, in {unavailable}.": "available availability",
    "List those pairs in {forbidden}, at the top of the instance.": "conflicts cannot_do cannot_teach banned"
    " excluded avoid blacklist blocklist exclude",
    'Workers are listed in {workers} and tasks in {tasks}, with no "nodes".': "bipartite",
    "A node is in at most one pair. For more, list {nodes} once for each place.": "capacity max",
    "Give the pairs and their costs in {edges} or {costs}.": "preferences prefs choices neighbors neighbours rating",
}

_OF_TASKS = {
    "task_max": "capacity cap limit maximum max sections seats places spots vacancies openings max_students"
    " max_workers max_size upper upper_bound upper_quota quota copies",
    "task_min": "minimum min min_workers min_students min_staff min_reviewers lower lower_bound required mandatory",
    "For exactly so many, set {task_min} and {task_max}.": "demand user_demand needed need count headcount num_reviews"
    " num_reviewers reviews size group_size team_size",
    "hours": "hours credits duration length effort workload units ects minutes",
    "requires": "skills skill required_skills requirements qualifications needs",
    "times": "time start end days schedule meetings intervals when start_time end_time slots",
    "slot": "timeslot period",
    "For how much it matters use {priority}, and for how much work it is use {hours}.": "weight",
    "Only workers have preferences. To count both sides' wishes, add them up in {costs} or {edges}.": "preferences"
    " prefs choices ranking",
    _TIMES_ARE_GIVEN: "deadline due due_date after before depends_on predecessors",
}

_OF_EDGES = {
    "worker": "source from tail start start_node u left row agent reviewer student person employee professor",
    "task": "target to head end end_node v right column col job paper project item shift course",
    "cost": "weight distance price unit_cost length rank value",
    "max": "capacity cap limit upper upper_bound count",
    "hours": "duration credits effort size time",
    "Call it {cost}, and set {maximize} to true.": "score affinity similarity utility profit benefit reward rating",
    "To use a pair at least once, list it in {pinned}. For more, use {quotas}.": "min lower lower_bound required fixed",
}

_OF_QUOTAS = {
    "id": "name key label title",
    "max": "limit cap capacity maximum upper upper_bound at_most budget team_max",
    "min": "minimum lower lower_bound at_least demand",
    "workers": "workers professors reviewers agents students people employees staff members team",
    "tasks": "tasks courses papers projects jobs items shifts",
    "each": "per for_each",
    "counts": "count unit measure",
    "weights": "coefficients coeffs",
    "penalty": "soft cost violation_cost",
    "To make it soft use {penalty}, and to count tasks unequally use {weights}.": "weight",
    "For exactly so many, set {min} and {max}.": "exactly equal equals target",
    "Say whose they are: {worker_tags} or {task_tags}.": "tags tag",
}

_OF_INTERVALS = {
    "start": "from begin begins starts start_time",
    "end": "to until finish ends stop end_time duration",
    "days": "day weekday weekdays",
}

HINTS: dict[Level, list[dict[str, str]]] = {
    "instance": [_OF_INSTANCES],
    "worker": [_OF_WORKERS, _OF_MEMBERS],
    "task": [_OF_TASKS, _OF_MEMBERS],
    "edge": [_OF_EDGES],
    "quota": [_OF_QUOTAS],
    "interval": [_OF_INTERVALS],
}
"""A word's first hint is given whose fields the instance's kind has."""

CHOICES = {
    "hungarian": "munkres kuhn_munkres jv lapjv lapmod lapjvsp jonker_volgenant linear_sum_assignment auction",
    "flow": "min_cost_flow network_simplex cost_scaling max_flow minmax",
    "blossom": "edmonds max_weight_matching min_weight_matching",
    "branch-and-price": "mip milp ilp cp_sat branch_and_bound search",
    "workers": "professors reviewers agents students",
    "tasks": "courses papers projects jobs",
    "professors": "workers",
    "courses": "tasks",
    "worker": "professor",
    "task": "course",
    "professor": "worker",
    "course": "task",
    "hours": "credits",
    "credits": "hours",
}
"""The same for the values of fields that have a few choices."""
