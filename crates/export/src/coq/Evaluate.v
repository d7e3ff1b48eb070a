(* The rule `evaluate`: closed terms and formulas as data, what they mean, and a check that is proved sound. *)

From Coq Require Import Lra Lia Psatz List.
From OnePrice Require Import Language Rules Intervals Folds.
Open Scope R_scope.

(* A variable is its place in the list of the bound values, the innermost first. *)
Inductive term :=
| Num (n : Z) | Var (place : nat) | Pi
| Add (a b : term) | Mul (a b : term) | Div (a b : term) | Raise (a b : term)
| Neg (a : term) | Pow (a : term) (n : nat) | Sqrt (a : term) | Exp (a : term) | Ln (a : term)
| Entry (table : list Z) (index : term)
| With (bound body : term)
| Loop (first next count : term)
| Floor (a : term)
| Extreme (least : bool) (low high body : term)
(* A recurrence binds each first value as a function of [arity] numbers, the last one first. Then it takes its
   steps at the innermost [arity] variables, at which a step also recalls a function that is bound. *)
| First (arity : nat) (first rest : term)
| Steps (order arity : nat) (next index : term)
| Recall (place arity : nat).

Inductive relation := lt | le | eq | ne | ge | gt.

Inductive formula :=
| Compare (r : relation) (a b : term)
| Both (a b : formula) | Either (a b : formula)
| Given (bound : term) (body : formula)
| Each (low high : term) (body : formula)
| Any (low high : term) (body : formula)
| Throughout (low high : term) (body : formula).

Fixpoint value (fs : list (list R -> R)) (xs : list R) (t : term) : R :=
  match t with
  | Num n => IZR n | Var place => nth place xs 0 | Pi => PI
  | Add a b => value fs xs a + value fs xs b
  | Mul a b => value fs xs a * value fs xs b
  | Div a b => value fs xs a / value fs xs b
  | Raise a b => real_power (value fs xs a) (value fs xs b)
  | Neg a => - value fs xs a
  | Pow a n => value fs xs a ^ n
  | Sqrt a => sqrt (value fs xs a) | Exp a => exp (value fs xs a) | Ln a => ln (value fs xs a)
  | Entry table index => entry table (value fs xs index)
  | With bound body => value fs (value fs xs bound :: xs) body
  | Loop first next count => recur (value fs xs first) (fun k last => value fs (last :: k :: xs) next) (value fs xs count)
  | Floor a => integer_supremum (fun k => k <= value fs xs a)
  | Extreme least low high body => extreme least (value fs xs low) (value fs xs high) (fun k => value fs (k :: xs) body)
  | First arity first rest => value ((fun ys => value fs (take arity (fun i => argument i ys) ++ xs) first) :: fs) xs rest
  | Steps order arity next index =>
      recursion (take order (fun i => earlier i fs))
        (fun k before ys => value (take order (fun i => earlier i before) ++ fs) (take arity (fun i => argument i ys) ++ k :: xs) next)
        (value fs xs index) (take arity (fun i => argument i xs))
  | Recall place arity => earlier place fs (take arity (fun i => argument i xs))
  end.

Definition related (r : relation) (x y : R) : Prop :=
  match r with lt => x < y | le => x <= y | eq => x = y | ne => x <> y | ge => x >= y | gt => x > y end.

Fixpoint means (xs : list R) (f : formula) : Prop :=
  match f with
  | Compare r a b => related r (value nil xs a) (value nil xs b)
  | Both a b => means xs a /\ means xs b
  | Either a b => means xs a \/ means xs b
  | Given bound body => means (value nil xs bound :: xs) body
  | Each low high body => forall k, integer k -> value nil xs low <= k /\ k <= value nil xs high -> means (k :: xs) body
  | Any low high body => exists k, integer k /\ (value nil xs low <= k /\ k <= value nil xs high) /\ means (k :: xs) body
  | Throughout low high body => forall x, value nil xs low <= x /\ x <= value nil xs high -> means (x :: xs) body
  end.

Section Precision.
  Variables (bits : positive) (halvings : nat).
  Notation contains := (contains bits).
  Notation fits := (fits bits).

  Fixpoint rounds (first : option interval) (next : interval -> interval -> option interval) (n : nat) :=
    match n with O => first | S k => bind (rounds first next k) (next (exactly bits (Z.of_nat k))) end.

  Fixpoint enclose (stages : list stage) (slots : list interval) (t : term) : option interval :=
    let one a f := bind (enclose stages slots a) f in
    let two a b f := one a (fun i => one b (f i)) in
    match t with
    | Num n => Some (exactly bits n) | Var place => nth_error slots place | Pi => Some (pi bits)
    | Add a b => two a b (fun i j => Some (plus i j))
    | Mul a b => two a b (fun i j => Some (times bits i j))
    | Div a b => two a b (quotient bits)
    | Raise a b => two a b (raised bits)
    | Neg a => one a (fun i => Some (negated i))
    | Pow a n => one a (fun i => Some (power bits i n))
    | Sqrt a => one a (root bits) | Exp a => one a (exponential bits) | Ln a => one a (logarithm bits)
    | Entry table index => one index (fun i => bind (whole bits i) (fun n => Some (exactly bits (nth (Z.to_nat n) table 0%Z))))
    | With bound body => one bound (fun i => enclose stages (i :: slots) body)
    | Loop first next count =>
        one count (fun i => bind (whole bits i) (fun n =>
          rounds (enclose stages slots first) (fun k last => enclose stages (last :: k :: slots) next) (Z.to_nat n)))
    | Floor a => one a (fun i => Some (floored bits i))
    | Extreme least low high body => two low high (fun i j => best bits least i j (fun k => enclose stages (k :: slots) body))
    | First arity first rest =>
        enclose ((fun ys => enclose stages (take arity (fun i => slot bits i ys) ++ slots) first) :: stages) slots rest
    | Steps order arity next index =>
        one index (fun n => recurred bits (take order (fun i => recalled i stages))
          (fun k before ys =>
            enclose (take order (fun i => recalled i before) ++ stages) (take arity (fun i => slot bits i ys) ++ k :: slots) next)
          n (take arity (fun i => slot bits i slots)))
    | Recall place arity => recalled place stages (take arity (fun i => slot bits i slots))
    end.

  Lemma enclose_fits t : forall stages fs, Forall2 (follows bits) stages fs ->
    forall slots xs, Forall2 contains slots xs -> fits (enclose stages slots t) (value fs xs t).
  Proof.
    induction t; intros stages fs Stages slots xs Slots; cbn [enclose value];
      try (apply (bind_fits bits (IHt _ _ Stages _ _ Slots)); intros i I);
      try (apply (bind_fits bits (IHt1 _ _ Stages _ _ Slots)); intros i I; try (apply (bind_fits bits (IHt2 _ _ Stages _ _ Slots)); intros j J)).
    - apply exactly_contains.
    - revert place. induction Slots; intros [|place]; simpl; auto.
    - apply pi_contains.
    - now apply plus_contains.
    - now apply times_contains.
    - now apply quotient_fits.
    - now apply raised_fits.
    - now apply negated_contains.
    - now apply power_contains.
    - now apply root_fits.
    - now apply exponential_fits.
    - now apply logarithm_fits.
    - destruct (whole bits i) as [n|] eqn:Whole; [|easy].
      unfold entry. rewrite (whole_is bits I Whole), up_integer. apply exactly_contains.
    - apply IHt2; auto.
    - apply (bind_fits bits (IHt3 _ _ Stages _ _ Slots)). intros i I. destruct (whole bits i) as [n|] eqn:Whole; [|easy].
      unfold recur. rewrite (whole_is bits I Whole), up_integer. cbn [bind].
      induction (Z.to_nat n) as [|k IH]; [now apply IHt1|]. apply (bind_fits bits IH). intros j J.
      apply IHt2; [trivial|]. rewrite INR_IZR_INZ. auto using exactly_contains.
    - now apply floored_contains.
    - apply best_fits; auto.
    - apply IHt2; trivial. constructor; trivial. intros ? ? Arguments. auto using Forall2_app, slots_contain.
    - apply (bind_fits bits (IHt2 _ _ Stages _ _ Slots)). intros i I.
      apply recurred_fits; auto using take_related, recalled_follows, slots_contain.
      intros ? ? ? ? K Before ? ? Arguments. apply IHt1; auto using Forall2_app, take_related, recalled_follows, slots_contain.
    - apply (recalled_follows bits Stages). now apply slots_contain.
  Qed.

  Definition is_sure (r : relation) (a b : interval) : bool :=
    match r with
    | lt => snd a <? fst b | le => snd a <=? fst b | ge => snd b <=? fst a | gt => snd b <? fst a
    | eq => (snd a <=? fst b) && (snd b <=? fst a) | ne => (snd a <? fst b) || (snd b <? fst a)
    end%Z%bool.

  Lemma is_sure_holds r a b x y : contains a x -> contains b y -> is_sure r a b = true -> related r x y.
  Proof.
    intros [] []. pose proof (scale_positive bits).
    destruct r; simpl; rewrite ?Bool.andb_true_iff, ?Bool.orb_true_iff, ?Z.ltb_lt, ?Z.leb_le;
      first [intros [A%IZR_le B%IZR_le] | intros [A%IZR_lt | A%IZR_lt] | intros A%IZR_lt | intros A%IZR_le]; nra.
  Qed.

  (* Whether [test] gives [wanted] at one of the [count] integers from [start]. *)
  Fixpoint finds (wanted : bool) (test : Z -> bool) (start : Z) (count : nat) : bool :=
    match count with O => false | S k => if Bool.eqb (test start) wanted then true else finds wanted test (start + 1) k end.

  Lemma finds_iff wanted test count : forall start,
    finds wanted test start count = true <-> exists n, (start <= n < start + Z.of_nat count)%Z /\ test n = wanted.
  Proof.
    induction count as [|k IH]; intro start; cbn [finds]; [split; [easy | intros [n []]; lia]|].
    destruct (Bool.eqb_spec (test start) wanted); [split; trivial; exists start; split; [lia | trivial]|].
    rewrite IH. split; intros [m [Range Found]]; exists m; split; trivial; [lia|].
    assert (m <> start) by congruence. lia.
  Qed.

  Fixpoint halve (test : interval -> bool) (low high : Z) (fuel : nat) : bool :=
    if test (low, high) then true else
    match fuel with
    | O => false
    | S k => let middle := ((low + high) / 2)%Z in if halve test low middle k then halve test middle high k else false
    end.

  Lemma halve_covers test x fuel : forall low high, halve test low high fuel = true -> contains (low, high) x ->
    exists i, contains i x /\ test i = true.
  Proof.
    induction fuel as [|k IH]; intros low high; cbn [halve]; destruct (test (low, high)) eqn:Test; eauto; try easy.
    destruct (halve test low _ k) eqn:Left; [|easy]. intros Right [Low High].
    destruct (Rle_dec (x * scale bits) (IZR ((low + high) / 2))); [apply (IH _ _ Left) | apply (IH _ _ Right)];
      split; cbn [fst snd] in *; lra.
  Qed.

  Fixpoint confirm (slots : list interval) (f : formula) : bool :=
    let two a b test := match enclose nil slots a, enclose nil slots b with Some i, Some j => test i j | _, _ => false end in
    let among wanted body low high :=
      let start := ceiling bits low in
      finds wanted (fun n => confirm (exactly bits n :: slots) body) start (Z.to_nat (floor bits high + 1 - start)) in
    match f with
    | Compare r a b => two a b (is_sure r)
    | Both a b => if confirm slots a then confirm slots b else false
    | Either a b => if confirm slots a then true else confirm slots b
    | Given bound body => match enclose nil slots bound with Some i => confirm (i :: slots) body | None => false end
    | Each low high body => two low high (fun i j => negb (among false body (fst i) (snd j)))
    | Any low high body => two low high (fun i j => among true body (snd i) (fst j))
    | Throughout low high body =>
        two low high (fun i j => if (snd j <? fst i)%Z then true else halve (fun x => confirm (x :: slots) body) (fst i) (snd j) halvings)
    end.

  Lemma in_range low high n :
    (ceiling bits low <= n <= floor bits high)%Z <-> IZR low <= IZR n * scale bits <= IZR high.
  Proof.
    pose proof (floor_iff bits (- low) (- n))%Z as [Down Up]. rewrite !opp_IZR in Down, Up. unfold ceiling. rewrite <- floor_iff.
    split; intros [Low High]; split; trivial; [specialize (Down ltac:(lia)); lra | specialize (Up ltac:(lra)); lia].
  Qed.

  Lemma confirm_holds f : forall slots xs, Forall2 contains slots xs -> confirm slots f = true -> means xs f.
  Proof.
    pose proof (scale_positive bits) as Scale.
    induction f; intros slots xs Slots; cbn [confirm means];
      repeat match goal with |- context [enclose nil slots ?t] =>
        let Fit := fresh "Fit" in pose proof (enclose_fits t _ _ (Forall2_nil _) _ _ Slots) as Fit; destruct (enclose nil slots t); [|easy] end.
    - now apply is_sure_holds.
    - destruct (confirm slots f1) eqn:First; [eauto | easy].
    - destruct (confirm slots f1) eqn:First; eauto.
    - apply IHf. now constructor.
    - intros All%Bool.negb_true_iff k [n ->] Inside.
      apply (IHf (exactly bits n :: slots)); [auto using exactly_contains|].
      apply Bool.not_false_iff_true. intro Fails. apply Bool.not_true_iff_false in All. apply All, finds_iff.
      exists n. split; trivial. destruct Fit, Fit0. pose proof (proj2 (in_range (fst i) (snd i0) n) ltac:(nra)). lia.
    - intros [n [Range Found]]%finds_iff. exists (IZR n). split; [apply int_numeral|]. split.
      + destruct Fit, Fit0. pose proof (proj1 (in_range (snd i) (fst i0) n) ltac:(lia)). nra.
      + apply (IHf (exactly bits n :: slots)); auto using exactly_contains.
    - intros Halved x Inside. assert (Range : contains (fst i, snd i0) x) by (destruct Fit, Fit0; split; cbn [fst snd]; nra).
      destruct (Z.ltb_spec (snd i0) (fst i)) as [Empty%IZR_lt|]; [destruct Range; cbn [fst snd] in *; lra|].
      destruct (halve_covers _ _ _ _ _ Halved Range) as [piece [Piece Confirmed]]. apply (IHf (piece :: slots)); auto.
  Qed.

  Theorem confirmed f : confirm nil f = true -> means nil f.
  Proof. apply confirm_holds. constructor. Qed.
End Precision.

Ltac by_intervals bits halvings f :=
  let H := fresh in
  assert (H : confirm bits halvings nil f = true) by (vm_cast_no_check (eq_refl true));
  apply confirmed in H; cbv [means related value nth extreme] in H; exact H.
