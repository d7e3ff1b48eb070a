(* What the claim language's own notions mean in Coq. Statements mention nothing else of ours but
   Definitions.v. Integers are real numbers that satisfy [integer]. *)

From Coq Require Export Reals.
From Coq Require Import ClassicalEpsilon.
Open Scope R_scope.

Definition integer (x : R) : Prop := exists n : Z, x = IZR n.

Fixpoint iterate (first : R) (next : R -> R -> R) (n : nat) : R :=
  match n with
  | O => first
  | S k => next (INR k) (iterate first next k)
  end.

(* [first] at 0, and [next k (the value at k)] at k + 1. [up x] is the least integer above x. *)
Definition recur (first : R) (next : R -> R -> R) (n : R) : R :=
  iterate first next (Z.to_nat (up n - 1)).

(* A recurrence that goes back several steps, or changes its other arguments. Its value at an index is a function
   of the list of those arguments. [window] has its values from the index n on, as many as there are [firsts]. *)
Fixpoint window {A} (firsts : list A) (next : nat -> list A -> A) (n : nat) : list A :=
  match n with
  | O => firsts
  | S k => let before := window firsts next k in app (List.tl before) (cons (next k before) nil)
  end.

Definition argument (place : nat) (arguments : list R) : R := List.nth place arguments 0.

Definition earlier (place : nat) (values : list (list R -> R)) : list R -> R := List.nth place values (fun _ => 0).

Definition recursion (firsts : list (list R -> R)) (next : R -> list (list R -> R) -> list R -> R) (n : R) :=
  earlier 0 (window firsts (fun k => next (INR k)) (Z.to_nat (up n - 1))).

Definition sum_range (low high : R) (f : R -> R) : R :=
  recur 0 (fun k total => total + f (low + k)) (high - low + 1).

Definition product_range (low high : R) (f : R -> R) : R :=
  recur 1 (fun k total => total * f (low + k)) (high - low + 1).

(* The derivative of f at x, where there is one. *)
Definition derivative (f : R -> R) (x : R) : R := epsilon (inhabits 0) (derivable_pt_lim f x).

(* x to the power y: by logarithms if x is positive, and otherwise only for an integer y. *)
Definition real_power (x y : R) : R :=
  if Rlt_dec 0 x then exp (y * ln x)
  else if Req_EM_T y (IZR (up y - 1)) then powerRZ x (up y - 1) else 0.

(* The entry of a table at an index, counting from 0. *)
Definition entry (table : list Z) (index : R) : R := IZR (List.nth (Z.to_nat (up index - 1)) table 0%Z).

(* The least upper bound of the numbers that have the property, where there is one. *)
Definition supremum (P : R -> Prop) : R :=
  match excluded_middle_informative (bound P /\ exists y, P y) with
  | left (conj bounded inhabited) => proj1_sig (completeness P bounded inhabited)
  | right _ => 0
  end.

Definition integer_supremum (P : R -> Prop) : R := supremum (fun k => integer k /\ P k).
