(* Intervals for what `evaluate` works out step by step: a floor, the greatest or least of finitely many terms,
   and a recurrence. *)

From Coq Require Import Lra Lia Psatz List.
From OnePrice Require Import Language Rules Analysis Intervals.
Open Scope R_scope.

(* The first [count] entries. It has that length whatever the list, so it computes on a list that is unknown. *)
Definition take {A} (count : nat) (entry : nat -> A) : list A := map entry (seq 0 count).

Lemma take_related {A B} (related : A -> B -> Prop) count f g :
  (forall i, related (f i) (g i)) -> Forall2 related (take count f) (take count g).
Proof. intro. unfold take. induction (seq 0 count); cbn; auto. Qed.

Lemma nth_related {A B} {related : A -> B -> Prop} {l m a b} :
  Forall2 related l m -> related a b -> forall i, related (nth i l a) (nth i m b).
Proof. induction 1; intros Default [|i]; cbn; auto. Qed.

Fixpoint folded {A} (join : A -> A -> A) (f : Z -> A) (low : Z) (more : nat) : A :=
  match more with O => f low | S k => join (folded join f low k) (f (low + Z.of_nat more)%Z) end.

Lemma below_greatest f low more y :
  y <= folded Rmax f low more <-> exists n, (low <= n <= low + Z.of_nat more)%Z /\ y <= f n.
Proof.
  induction more as [|k IH]; cbn [folded].
  - split; [exists low; split; [lia | trivial] | intros [n []]; now replace low with n by lia].
  - rewrite Rmax_Rle, IH. split.
    + intros [[n []] | Last]; eexists; (split; [|eassumption]); lia.
    + intros [n []]. destruct (Z.eq_dec n (low + Z.of_nat (S k))) as [<-|]; [auto | left; exists n; split; [lia | trivial]].
Qed.

Lemma below_least f low more y :
  y <= folded Rmin f low more <-> forall n, (low <= n <= low + Z.of_nat more)%Z -> y <= f n.
Proof.
  induction more as [|k IH]; cbn [folded].
  - split; [intros ? n ?; now replace n with low by lia | intro All; apply All; lia].
  - split.
    + intros Below n Inside. destruct (Z.eq_dec n (low + Z.of_nat (S k))) as [->|].
      * exact (Rle_trans _ _ _ Below (Rmin_r _ _)).
      * apply IH; [exact (Rle_trans _ _ _ Below (Rmin_l _ _)) | lia].
    + intro All. apply Rmin_glb; [apply IH; intros|]; apply All; lia.
Qed.

Definition extreme (least : bool) (low high : R) (f : R -> R) : R :=
  if least then supremum (fun y => forall k, integer k -> low <= k /\ k <= high -> y <= f k)
  else supremum (fun y => exists k, integer k /\ (low <= k /\ k <= high) /\ y <= f k).

Lemma extreme_is least {low high} f : (low <= high)%Z -> extreme least (IZR low) (IZR high) f =
  folded (if least then Rmin else Rmax) (fun n => f (IZR n)) low (Z.to_nat (high - low)).
Proof.
  intro Ordered. destruct least; apply supremum_is.
  - intros k [n ->] [?%le_IZR ?%le_IZR]. apply (proj1 (below_least (fun n => f (IZR n)) _ _ _) (Rle_refl _)). lia.
  - intros y All. apply below_least. intros n Inside. apply All; [apply int_numeral | split; apply IZR_le; lia].
  - destruct (proj1 (below_greatest (fun n => f (IZR n)) low (Z.to_nat (high - low)) _) (Rle_refl _)) as [n []].
    exists (IZR n). repeat split; [apply int_numeral | apply IZR_le; lia | apply IZR_le; lia | trivial].
  - intros y (k & [n ->] & [?%le_IZR ?%le_IZR] & Below). apply below_greatest. exists n. split; [lia | trivial].
Qed.

Section Precision.
  Variable bits : positive.
  Notation contains := (contains bits).
  Notation fits := (fits bits).

  Definition floored (a : interval) : interval := (units bits (floor bits (fst a)), units bits (floor bits (snd a))).

  Lemma floor_iff a m : (m <= floor bits a)%Z <-> IZR m * scale bits <= IZR a.
  Proof.
    unfold floor, scale. rewrite Z.shiftr_div_pow2, <- mult_IZR by easy. pose proof (unit_positive bits) as Unit.
    split; [intro; apply IZR_le; pose proof (Z.mul_div_le a _ Unit); nia | intros Below%le_IZR; apply Z.div_le_lower_bound; lia].
  Qed.

  Lemma floored_contains {a x} : contains a x -> contains (floored a) (integer_supremum (fun k => k <= x)).
  Proof.
    intros [Low High]. rewrite floor_is. destruct (archimed x). pose proof (scale_positive bits).
    split; cbn [floored fst snd]; rewrite units_is; apply Rmult_le_compat_r; try lra; apply IZR_le.
    - pose proof (floor_below bits _ _ Low). assert (floor bits (fst a) < up x)%Z by (apply lt_IZR; lra). lia.
    - apply floor_iff. rewrite minus_IZR. nra.
  Qed.

  Definition better (least : bool) (a b : option interval) : option interval :=
    let pick := if least then Z.min else Z.max in
    bind a (fun i => bind b (fun j => Some (pick (fst i) (fst j), pick (snd i) (snd j)))).

  Lemma better_fits least {a b x y} : fits a x -> fits b y -> fits (better least a b) ((if least then Rmin else Rmax) x y).
  Proof.
    destruct a as [[l h]|], b as [[m k]|]; try easy. intros [] []. pose proof (scale_positive bits).
    destruct least; split; cbn [fst snd] in *; unfold Rmin, Rmax; destruct (Rle_dec x y);
      first [apply Z.min_case_strong | apply Z.max_case_strong]; intros ?%IZR_le; nra.
  Qed.

  Definition best (least : bool) (low high : interval) (f : interval -> option interval) : option interval :=
    bind (whole bits low) (fun l => bind (whole bits high) (fun h =>
      if (l <=? h)%Z then folded (better least) (fun n => f (exactly bits n)) l (Z.to_nat (h - l)) else None)).

  Lemma best_fits least {i j low high g f} : contains i low -> contains j high ->
    (forall k x, contains k x -> fits (g k) (f x)) -> fits (best least i j g) (extreme least low high f).
  Proof.
    intros Low High Each. unfold best. destruct (whole bits i) as [l|] eqn:L; [|exact I].
    destruct (whole bits j) as [h|] eqn:H; [|exact I]. cbn [bind]. destruct (Z.leb_spec l h); [|exact I].
    rewrite (whole_is bits Low L), (whole_is bits High H), extreme_is by trivial.
    induction (Z.to_nat (h - l)); cbn [folded]; auto using better_fits, exactly_contains.
  Qed.

  (* A recurrence at one index, as a function of its other arguments. *)
  Definition stage := list interval -> option interval.
  Definition follows (g : stage) (f : list R -> R) := forall slots xs, Forall2 contains slots xs -> fits (g slots) (f xs).

  Definition slot (place : nat) (slots : list interval) := nth place slots (exactly bits 0).
  Definition recalled (place : nat) (stages : list stage) : stage := nth place stages (fun _ => None).

  Lemma slots_contain count {slots xs} : Forall2 contains slots xs ->
    Forall2 contains (take count (fun i => slot i slots)) (take count (fun i => argument i xs)).
  Proof. intro All. exact (take_related _ _ _ _ (nth_related All (exactly_contains bits 0))). Qed.

  Lemma recalled_follows {stages fs} : Forall2 follows stages fs -> forall i, follows (recalled i stages) (earlier i fs).
  Proof. intro All. apply (nth_related All). intros ? ? ?. exact I. Qed.

  Fixpoint same (a b : list interval) : bool :=
    match a, b with
    | nil, nil => true
    | (l, h) :: a, (m, k) :: b => ((l =? m) && (h =? k) && same a b)%Z%bool
    | _, _ => false
    end.

  Lemma same_equal a : forall b, same a b = true -> a = b.
  Proof.
    induction a as [|[l h] a IH]; intros [|[m k] b]; try easy. cbn [same].
    now intros [[->%Z.eqb_eq ->%Z.eqb_eq]%andb_prop ->%IH]%andb_prop.
  Qed.

  (* The value at [key] is worked out once. Values at other arguments are not kept. *)
  Definition cached (key : list interval) (g : stage) : stage :=
    let known := g key in fun slots => if same slots key then known else g slots.

  Definition recurred (firsts : list stage) (next : interval -> list stage -> stage) (index : interval) (key : list interval) :=
    bind (whole bits index) (fun n =>
      recalled 0 (window firsts (fun k before => cached key (next (exactly bits (Z.of_nat k)) before)) (Z.to_nat n)) key).

  Lemma recurred_fits {firsts fs next step index n key xs} :
    Forall2 follows firsts fs -> contains index n -> Forall2 contains key xs ->
    (forall i k before values, contains i k -> Forall2 follows before values -> follows (next i before) (step k values)) ->
    fits (recurred firsts next index key) (recursion fs step n xs).
  Proof.
    intros Firsts Index Key Next. unfold recurred, recursion. destruct (whole bits index) as [m|] eqn:Whole; [|exact I].
    rewrite (whole_is bits Index Whole), up_integer. apply recalled_follows; [|exact Key].
    induction (Z.to_nat m) as [|k IH]; [exact Firsts|]. cbn [window]. apply Forall2_app; [destruct IH; cbn; auto|].
    repeat constructor. intros slots ys Slots. unfold cached. rewrite INR_IZR_INZ.
    destruct (same slots key) eqn:Same; [apply same_equal in Same as <-|]; apply Next; auto using exactly_contains.
  Qed.
End Precision.
