"""The muscles that are commonly examined with a needle, with their nerves and roots.

Textbooks differ by a root here and there, as people do. These are the roots that most of them give.
"""

from typing import NamedTuple


class Anatomy(NamedTuple):
    """A muscle and its innervation.

    Attributes
    ----------
    name
        The muscle's name, without a side.
    nerve
        The peripheral or cranial nerve that supplies it.
    roots
        Its spinal roots, such as "C5-C6", or the number of its cranial nerve.
    short_names
        What else it is called.
    """

    name: str
    nerve: str
    roots: str
    short_names: tuple[str, ...] = ()


MUSCLES = (
    Anatomy("Frontalis", "Facial", "CN VII"),
    Anatomy("Orbicularis oculi", "Facial", "CN VII"),
    Anatomy("Orbicularis oris", "Facial", "CN VII"),
    Anatomy("Mentalis", "Facial", "CN VII"),
    Anatomy("Masseter", "Trigeminal", "CN V"),
    Anatomy("Genioglossus", "Hypoglossal", "CN XII", ("tongue",)),
    Anatomy("Sternocleidomastoid", "Spinal accessory", "CN XI, C2-C3", ("SCM",)),
    Anatomy("Trapezius", "Spinal accessory", "CN XI, C3-C4", ("upper trapezius",)),
    Anatomy("Diaphragm", "Phrenic", "C3-C5"),
    Anatomy("Rhomboid major", "Dorsal scapular", "C4-C5", ("rhomboid", "rhomboids")),
    Anatomy("Serratus anterior", "Long thoracic", "C5-C7"),
    Anatomy("Supraspinatus", "Suprascapular", "C5-C6"),
    Anatomy("Infraspinatus", "Suprascapular", "C5-C6"),
    Anatomy("Pectoralis major", "Lateral and medial pectoral", "C5-T1"),
    Anatomy("Latissimus dorsi", "Thoracodorsal", "C6-C8"),
    Anatomy("Deltoid", "Axillary", "C5-C6", ("deltoideus",)),
    Anatomy("Teres minor", "Axillary", "C5-C6"),
    Anatomy("Biceps brachii", "Musculocutaneous", "C5-C6", ("biceps", "brachial biceps", "BB")),
    Anatomy("Brachialis", "Musculocutaneous", "C5-C6"),
    Anatomy("Triceps brachii", "Radial", "C6-C8", ("triceps",)),
    Anatomy("Anconeus", "Radial", "C6-C8"),
    Anatomy("Brachioradialis", "Radial", "C5-C6"),
    Anatomy("Extensor carpi radialis longus", "Radial", "C6-C7", ("ECR", "ECRL", "extensor carpi radialis")),
    Anatomy("Extensor digitorum communis", "Posterior interosseous", "C7-C8", ("EDC", "extensor digitorum")),
    Anatomy("Extensor carpi ulnaris", "Posterior interosseous", "C7-C8", ("ECU",)),
    Anatomy("Extensor indicis proprius", "Posterior interosseous", "C7-C8", ("EIP", "extensor indicis")),
    Anatomy("Pronator teres", "Median", "C6-C7", ("PT",)),
    Anatomy("Flexor carpi radialis", "Median", "C6-C7", ("FCR",)),
    Anatomy("Flexor digitorum superficialis", "Median", "C7-T1", ("FDS",)),
    Anatomy("Flexor digitorum profundus 2-3", "Anterior interosseous", "C7-T1", ("FDP 2-3",)),
    Anatomy("Flexor pollicis longus", "Anterior interosseous", "C7-T1", ("FPL",)),
    Anatomy("Pronator quadratus", "Anterior interosseous", "C7-T1", ("PQ",)),
    Anatomy("Abductor pollicis brevis", "Median", "C8-T1", ("APB",)),
    Anatomy("Opponens pollicis", "Median", "C8-T1"),
    Anatomy("Flexor carpi ulnaris", "Ulnar", "C8-T1", ("FCU",)),
    Anatomy("Flexor digitorum profundus 4-5", "Ulnar", "C8-T1", ("FDP 4-5",)),
    Anatomy("Abductor digiti minimi", "Ulnar", "C8-T1", ("ADM",)),
    Anatomy("First dorsal interosseous", "Ulnar", "C8-T1", ("FDI",)),
    Anatomy("Cervical paraspinals", "Dorsal rami", "Cervical", ("cervical paraspinal",)),
    Anatomy("Thoracic paraspinals", "Dorsal rami", "Thoracic", ("thoracic paraspinal",)),
    Anatomy("Lumbosacral paraspinals", "Dorsal rami", "Lumbosacral", ("lumbar paraspinals", "lumbar paraspinal")),
    Anatomy("Rectus abdominis", "Intercostal", "T7-T12"),
    Anatomy("Iliopsoas", "Femoral and lumbar plexus", "L2-L3", ("iliacus",)),
    Anatomy("Rectus femoris", "Femoral", "L2-L4", ("RF",)),
    Anatomy("Vastus lateralis", "Femoral", "L2-L4", ("VL",)),
    Anatomy("Vastus medialis", "Femoral", "L2-L4", ("VM",)),
    Anatomy("Adductor longus", "Obturator", "L2-L4"),
    Anatomy("Gluteus medius", "Superior gluteal", "L4-S1"),
    Anatomy("Tensor fasciae latae", "Superior gluteal", "L4-S1", ("TFL",)),
    Anatomy("Gluteus maximus", "Inferior gluteal", "L5-S2"),
    Anatomy("Semitendinosus", "Sciatic, tibial division", "L5-S2"),
    Anatomy("Semimembranosus", "Sciatic, tibial division", "L5-S2"),
    Anatomy("Biceps femoris, long head", "Sciatic, tibial division", "L5-S2"),
    Anatomy("Biceps femoris, short head", "Sciatic, peroneal division", "L5-S2"),
    Anatomy("Tibialis anterior", "Deep peroneal", "L4-L5", ("TA",)),
    Anatomy("Extensor digitorum longus", "Deep peroneal", "L5-S1", ("EDL",)),
    Anatomy("Extensor hallucis longus", "Deep peroneal", "L5-S1", ("EHL",)),
    Anatomy("Extensor digitorum brevis", "Deep peroneal", "L5-S1", ("EDB",)),
    Anatomy("Peroneus longus", "Superficial peroneal", "L5-S1", ("fibularis longus",)),
    Anatomy("Gastrocnemius", "Tibial", "S1-S2"),
    Anatomy("Medial gastrocnemius", "Tibial", "S1-S2", ("gastrocnemius medialis", "gastrocnemius, medial head")),
    Anatomy("Lateral gastrocnemius", "Tibial", "S1-S2", ("gastrocnemius lateralis", "gastrocnemius, lateral head")),
    Anatomy("Soleus", "Tibial", "S1-S2"),
    Anatomy("Tibialis posterior", "Tibial", "L5-S1", ("TP",)),
    Anatomy("Flexor digitorum longus", "Tibial", "L5-S1", ("FDL",)),
    Anatomy("Abductor hallucis", "Medial plantar", "S1-S2", ("AH",)),
    Anatomy("External anal sphincter", "Pudendal", "S2-S4", ("EAS",)),
)
"""From head to foot."""
