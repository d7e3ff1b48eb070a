(* The kernel's rules for suprema, for recurrences of several steps, and for derivatives of sums and of
   derivatives, proved from Coq's standard library. *)

From Coq Require Import Lra Lia List ClassicalEpsilon FunctionalExtensionality.
From OnePrice Require Import Language Rules.
Open Scope R_scope.

(* Suprema *)

Lemma unfold_supremum (P : R -> Prop) : (exists y, P y) /\ (exists b, forall y, P y -> y <= b) ->
  (forall y, P y -> y <= supremum P) /\ (forall b, b < supremum P -> exists y, P y /\ b < y).
Proof.
  intros [Inhabited Bounded]. unfold supremum.
  destruct (excluded_middle_informative _) as [[B I] | None]; [|now destruct None].
  destruct (completeness P B I) as [s [Upper Least]]. split; [exact Upper|]. cbn. intros b Below.
  apply NNPP. intro None. assert (s <= b); [|lra]. apply Least. intros y Y. apply Rnot_lt_le. eauto.
Qed.

Lemma unfold_integer_supremum (P : R -> Prop) :
  (exists y, integer y /\ P y) /\ (exists b, forall y, integer y -> P y -> y <= b) ->
  (forall y, integer y -> P y -> y <= integer_supremum P) /\
  (forall b, b < integer_supremum P -> exists y, integer y /\ P y /\ b < y).
Proof.
  intros [Inhabited [b Bounded]]. destruct (unfold_supremum (fun k => integer k /\ P k)) as [Upper Least].
  - split; [trivial | exists b; intros y []; auto].
  - split; [auto|]. intros c [y [[] ?]]%Least. eauto.
Qed.

Lemma supremum_is (P : R -> Prop) s : P s -> (forall y, P y -> y <= s) -> supremum P = s.
Proof.
  intros Member Greatest. destruct (unfold_supremum P) as [Upper Least]; [eauto|].
  destruct (Upper s Member) as [[y [Y%Greatest ?]]%Least|]; lra.
Qed.

Lemma int_supremum (P : R -> Prop) : integer (integer_supremum P).
Proof.
  unfold integer_supremum. set (Q := fun k => integer k /\ P k).
  destruct (classic (bound Q /\ exists y, Q y)) as [[Bounded Inhabited] | None].
  - destruct (unfold_supremum Q (conj Inhabited Bounded)) as [Upper Least].
    destruct (Least (supremum Q - 1)) as [k [K Near]]; [lra|].
    rewrite (supremum_is Q k K); [apply K|]. intros y Y. apply Rnot_lt_le. intro.
    pose proof (whole (int_add (proj1 Y) (int_neg (proj1 K)))). specialize (Upper y Y). lra.
  - unfold supremum. destruct (excluded_middle_informative _); [contradiction | apply int_numeral].
Qed.

Lemma floor_is x : integer_supremum (fun k => k <= x) = IZR (up x - 1).
Proof.
  destruct (archimed x). apply supremum_is.
  - split; [apply int_numeral | rewrite minus_IZR; lra].
  - intros y [[m ->] Below]. apply IZR_le. assert (m < up x)%Z by (apply lt_IZR; lra). lia.
Qed.

(* Recurrences *)

Section Window.
  Context {A : Type} (firsts : list A) (next : nat -> list A -> A) (default : A).

  Lemma window_length n : (0 < length firsts)%nat -> length (window firsts next n) = length firsts.
  Proof.
    intro. induction n as [|k IH]; [reflexivity|]. cbn [window]. rewrite app_length.
    destruct (window firsts next k); cbn in *; lia.
  Qed.

  Lemma window_nth j : forall n, (j < length firsts)%nat ->
    nth j (window firsts next n) default = nth 0 (window firsts next (n + j)) default.
  Proof.
    induction j as [|j IH]; intros n Inside; [now rewrite Nat.add_0_r|].
    rewrite <- Nat.add_succ_comm, <- IH by lia. cbn [window]. pose proof (window_length n ltac:(lia)).
    destruct (window firsts next n); cbn in *; [lia | now rewrite app_nth1 by lia].
  Qed.

  Lemma window_next n : (0 < length firsts)%nat ->
    nth 0 (window firsts next (n + length firsts)) default = next n (window firsts next n).
  Proof.
    intro Some. replace (n + length firsts)%nat with (S n + (length firsts - 1))%nat by lia.
    rewrite <- window_nth by lia. cbn [window]. rewrite <- (window_length n Some).
    destruct (window firsts next n) as [|a rest]; [reflexivity|]. cbn [tl length].
    replace (S (length rest) - 1)%nat with (length rest) by lia. apply nth_middle.
  Qed.
End Window.

Definition numeral (n : nat) : R := IZR (Z.of_nat n).

Lemma recursion_at firsts next n :
  recursion firsts next (numeral n) = nth 0 (window firsts (fun k => next (INR k)) n) (fun _ => 0).
Proof. unfold recursion, numeral. now rewrite up_integer, Nat2Z.id. Qed.

Lemma unfold_first firsts next n xs j : (j <? length firsts)%nat = true ->
  n = numeral j -> recursion firsts next n xs = earlier j firsts xs.
Proof. intros Inside%Nat.ltb_lt ->. now rewrite recursion_at, <- (window_nth _ _ _ j 0). Qed.

Definition ahead (n : R) (j : nat) := match j with O => n | _ => n + numeral j end.

Lemma unfold_next firsts next n xs : (0 <? length firsts)%nat = true -> integer n ->
  let order := length firsts in n >= numeral order ->
  recursion firsts next n xs =
  next (n - numeral order) (map (fun j => recursion firsts next (ahead (n - numeral order) j)) (seq 0 order)) xs.
Proof.
  intros Some%Nat.ltb_lt N order Reached.
  destruct (natural_of (int_add N (int_neg (int_numeral (Z.of_nat order))))) as [k K]; [unfold numeral in *; lra|].
  assert (Sum : forall j, INR k + numeral j = numeral (k + j))
    by (intro; unfold numeral; now rewrite <- !INR_IZR_INZ, plus_INR).
  change (n - numeral order = INR k) in K. rewrite K. replace n with (numeral (k + order)) by (rewrite <- Sum; lra).
  rewrite recursion_at. unfold order. rewrite window_next by exact Some. f_equal.
  set (value := fun j => recursion firsts next (ahead (INR k) j)).
  apply (nth_ext _ _ (fun _ => 0) (value O)); rewrite window_length by exact Some; [now rewrite map_length, seq_length|].
  intros j Inside. rewrite map_nth, seq_nth, window_nth, <- recursion_at by exact Inside. unfold value. f_equal.
  rewrite <- Sum. destruct j; [apply Rplus_0_r | reflexivity].
Qed.

(* Derivatives of sums *)

Lemma range_induction (P : R -> Prop) {low high} : integer low -> integer high ->
  (forall n, integer n -> n < low -> P n) ->
  (forall n, integer n -> low <= n /\ n <= high -> P (n - 1) -> P n) -> P high.
Proof.
  intros Low High Empty Step. destruct (Rlt_dec high low); [auto|].
  pose proof (int_add Low (int_neg (int_numeral 1))) as Start.
  apply (induct_up (fun n => n <= high -> P n) Start); try lra; trivial. split.
  - intro. apply Empty; [exact Start | lra].
  - intros m M Above IH Below. apply Step; [exact (int_add M (int_numeral 1)) | lra |].
    replace (m + 1 - 1) with m by ring. apply IH. lra.
Qed.

Lemma d_equal {f g x s} : (forall t, g t = f t) -> derivable_pt_lim f x s -> derivable_pt_lim g x s.
Proof. now intros ->%functional_extensionality. Qed.

Lemma d_sum (f : R -> R -> R) (slope : R -> R) x {low high} : integer low -> integer high ->
  (forall k, integer k -> low <= k /\ k <= high -> derivable_pt_lim (f k) x (slope k)) ->
  derivable_pt_lim (fun t => sum_range low high (fun k => f k t)) x (sum_range low high slope).
Proof.
  intros Low High Each. pattern high. apply (range_induction _ Low High); intros n N Place;
    pose proof (fun g => unfold_range 0 Rplus g Low N) as Sum; unfold sum_range.
  - rewrite (proj1 (Sum slope) Place). apply (d_equal (fun t => proj1 (Sum (fun k => f k t)) Place)), d_constant.
  - intro IH. rewrite (proj2 (Sum slope) (proj1 Place)).
    exact (d_equal (fun t => proj2 (Sum (fun k => f k t)) (proj1 Place)) (d_add IH (Each n N Place))).
Qed.

Lemma d_integer_power {f x a n} : derivable_pt_lim f x a -> integer n -> f x <> 0 \/ n >= 0 ->
  derivable_pt_lim (fun t => real_power (f t) n) x (n * real_power (f x) (n - 1) * a).
Proof.
  intros F [z ->] Defined. apply (d_equal (fun t => power_integer (f t) z)). rewrite <- minus_IZR, power_integer.
  destruct z as [|p|p].
  - rewrite !Rmult_0_l. apply (d_constant 1).
  - replace (Z.pos p - 1)%Z with (Z.of_nat (pred (Pos.to_nat p))) by lia.
    rewrite <- pow_powerRZ. rewrite <- (positive_nat_Z p) at 1. exact (d_pow F (Pos.to_nat p)).
  - assert (Nonzero : f x <> 0) by (destruct Defined as [| Sign%Rge_le%le_IZR]; [trivial | lia]).
    apply (@d_equal (fun t => 1 / f t ^ Pos.to_nat p)); [intro; cbn; lra|].
    pose proof (d_div (d_constant 1 x) (d_pow F (Pos.to_nat p)) (pow_nonzero _ _ Nonzero)) as Quotient.
    match type of Quotient with derivable_pt_lim _ _ ?s => replace (_ * a) with s; [exact Quotient|] end.
    replace (Z.neg p - 1)%Z with (Z.neg (Pos.succ p)) by lia. cbn [powerRZ].
    rewrite Pos2Nat.inj_succ, positive_nat_Z. change (IZR (Z.neg p)) with (- IZR (Z.pos p)).
    destruct (Pos2Nat.is_succ p) as [k ->]. cbn [pow pred]. field. split; [now apply pow_nonzero | trivial].
Qed.

(* Derivatives of derivatives *)

Definition near (x : R) (P : R -> Prop) := exists d, 0 < d /\ forall t, x - d < t < x + d -> P t.

Lemma near_true x : near x (fun _ => True).
Proof. exists 1. split; [lra | trivial]. Qed.

Lemma near_weaken {x} {P Q : R -> Prop} : near x P -> (forall t, P t -> Q t) -> near x Q.
Proof. intros [d [D Holds]] Follows. exists d. auto. Qed.

Lemma near_and {x P Q} : near x P -> near x Q -> near x (fun t => P t /\ Q t).
Proof.
  intros [d [D Left]] [e [E Right]]. exists (Rmin d e). split; [now apply Rmin_pos|].
  pose proof (Rmin_l d e). pose proof (Rmin_r d e). split; [apply Left | apply Right]; lra.
Qed.

Lemma near_positive {f x a} : derivable_pt_lim f x a -> f x > 0 -> near x (fun t => f t > 0).
Proof.
  intros F Positive. destruct (derivable_continuous_pt f x (exist _ a F) (f x) Positive) as [d [D Close]].
  exists d. split; [exact D|]. intros t T. destruct (Req_dec x t) as [<- | Other]; [exact Positive|].
  assert (Gap : Rabs (f t - f x) < f x) by (apply Close; repeat split; trivial; apply Rabs_def1; lra).
  apply Rabs_def2 in Gap. lra.
Qed.

Lemma near_nonzero {f x a} : derivable_pt_lim f x a -> f x <> 0 -> near x (fun t => f t <> 0).
Proof.
  intros F [Below | Above]%Rdichotomy.
  - apply (near_weaken (near_positive (d_neg F) ltac:(lra))). intros. lra.
  - apply (near_weaken (near_positive F Above)). intros. lra.
Qed.

Lemma near_power {f x a} {Q : Prop} : derivable_pt_lim f x a -> f x <> 0 \/ Q -> near x (fun t => f t <> 0 \/ Q).
Proof. intros F [Nonzero | Holds]; [apply (near_weaken (near_nonzero F Nonzero)) | apply (near_weaken (near_true x))]; auto. Qed.

Lemma near_range (P : R -> R -> Prop) x {low high} : integer low -> integer high ->
  (forall k, integer k -> low <= k /\ k <= high -> near x (P k)) ->
  near x (fun t => forall k, integer k -> low <= k /\ k <= high -> P k t).
Proof.
  intros Low High Each. pattern high. apply (range_induction _ Low High); intros n N Place.
  - apply (near_weaken (near_true x)). intros. lra.
  - intro IH. apply (near_weaken (near_and IH (Each n N Place))). intros t [Before Last] k K [Above [Below | ->]]; trivial.
    apply Before; trivial. pose proof (whole (int_add N (int_neg K))). lra.
Qed.

Lemma d_near (f g : R -> R) (P : R -> Prop) {x s} :
  near x P -> (forall t, P t -> f t = g t) -> derivable_pt_lim g x s -> derivable_pt_lim f x s.
Proof.
  intros [d [D Holds]] Same. apply (derivable_pt_lim_locally_ext g f x (x - d) (x + d)); [lra|].
  intros t T. symmetry. auto.
Qed.
