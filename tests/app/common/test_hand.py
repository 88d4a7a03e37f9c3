import numpy as np

from emgstudio.app.common.hand.shading import shaded
from emgstudio.app.common.hand.skeleton import limbs
from emgstudio.live.poses import POSES


def test_every_pose_looks_different_and_fits_the_picture():
    pictures = [shaded(limbs(joints), 90, (0, 0, 0), (255, 255, 255)).astype(int) for joints in POSES.values()]
    for place, picture in enumerate(pictures):
        assert not picture[0, :, 3].any() | picture[:, [0, -1], 3].any()
        assert all(np.abs(picture - other).mean() > 1 for other in pictures[:place])
